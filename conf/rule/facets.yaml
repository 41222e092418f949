_target_: cats_core.rules.facets
sets: 3
tries: 30
rows: all
lift: true
filter: {min_violation: null, min_depth: null, max_parallelism: null, max_cuts: null}
