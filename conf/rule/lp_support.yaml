_target_: cats_core.rules.lp_support
sets: 3
rows: all
lift: true
filter: {min_violation: null, min_depth: null, max_parallelism: null, max_cuts: null}
