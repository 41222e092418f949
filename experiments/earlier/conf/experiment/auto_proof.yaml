# @package _global_
# `auto` on the thesis's recipe, small enough to prove optimal.
name: auto_proof
seed: 2026
instances: 20
families:
  - {use: mkp50, label: mkp26, items: 26}
solvers: [default, no_cuts]
arms: [start_total, auto]
solver: {gap: 0}
