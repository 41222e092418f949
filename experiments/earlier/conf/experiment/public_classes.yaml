# @package _global_
# Eight public classes of problem, by four solver settings. CATS_BENCHMARKS names their folder.
name: public_classes
question: On which public problems do the cuts, the sets and accelerate help?
seed: 2026
rules: [equal]
solver: {time_limit: 10}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      +public_part: scip,dense,highs,cpsat
