# @package _global_
# One to six equal sets of uniform weights.
name: more_sets_uniform
seed: 2026
instances: 12
families:
  - {use: mkp50, label: mkp21, items: 21}
rules:
  - {use: equal, label: k1, sets: 1}
  - {use: equal, label: k2, sets: 2}
  - {use: equal, label: k3, sets: 3}
  - {use: equal, label: k4, sets: 4}
  - {use: equal, label: k5, sets: 5}
  - {use: equal, label: k6, sets: 6}
solvers: [default, no_cuts, bare_root]
arms: [placebo, cats, counts]
solver: {time_limit: 3, gap: 0}
