_target_: cats_core.rules.extension
sets: 3
rows: all
lift: false
filter: {min_violation: null, min_depth: null, max_parallelism: null, max_cuts: null}
