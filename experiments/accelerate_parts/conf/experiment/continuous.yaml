# @package _global_
# Five rows with ever more continuous items, on both sides of where `auto` stops adding.
name: continuous
seed: 2026
instances: 15
families:
  - {use: chu_beasley, label: continuous_1, items: 80, continuous: 1}
  - {use: chu_beasley, label: continuous_3, items: 80, continuous: 3}
  - {use: chu_beasley, label: continuous_5, items: 80, continuous: 5}
  - {use: chu_beasley, label: continuous_10, items: 80, continuous: 10}
solvers: [default, no_cuts]
arms: [placebo, auto]
solver: {time_limit: 20, gap: 0}
