_target_: cats_core.rules.thesis
sets: 3
drop: 0.027497574234068234
smallest: 0.08802341459782714
largest: 0.568160731664298
rows: first
lift: false
filter:
  min_violation: null
  min_depth: null
  max_parallelism: null
  max_cuts: null
