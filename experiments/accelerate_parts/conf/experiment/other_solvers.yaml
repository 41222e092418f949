# @package _global_
# Whether HiGHS and CP-SAT gain from the rows and variables that `strengthen` writes.
name: other_solvers
question: Do HiGHS and CP-SAT gain from what strengthen writes into a model?
seed: 2026
instances: 12
families:
  - {use: chu_beasley, label: chu_beasley_60, items: 60}
  - assignment
solvers: [highs, cpsat]
arms: [auto]
solver: {time_limit: 5}
