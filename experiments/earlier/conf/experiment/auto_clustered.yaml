# @package _global_
# `auto` on clustered weights, with other centres in each instance.
name: auto_clustered
seed: 2026
instances: 20
families:
  - {use: clustered, label: clustered, centres: null}
solvers: [default, no_cuts]
arms: [auto]
