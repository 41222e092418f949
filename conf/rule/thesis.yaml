_target_: cats_core.rules.thesis
sets: 3
drop: 0.2
smallest: 0.15
largest: 0.3
rows: first
lift: false
filter: {min_violation: null, min_depth: null, max_parallelism: null, max_cuts: null}
