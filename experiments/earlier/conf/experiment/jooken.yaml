# @package _global_
# The hard single rows of Jooken et al. (2022). CATS_BENCHMARKS names the public instances' folder.
name: jooken
seed: 2026
families:
  - {use: files, label: jooken, path: "${oc.env:CATS_BENCHMARKS}/jooken"}
rules: [equal]
solvers: [default, no_cuts]
arms: [placebo, cats, counts, auto]
solver: {time_limit: 5}
