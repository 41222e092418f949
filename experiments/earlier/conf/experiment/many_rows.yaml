# @package _global_
# More rows than the map of problem classes has. `start_total` is `auto` without its sets.
name: many_rows
seed: 2026
instances: 10
families:
  - {use: chu_beasley, label: uniform_8, rows: 8, items: 55, tightness: 0.5}
  - {use: chu_beasley, label: uniform_15, rows: 15, items: 40, tightness: 0.5}
  - {use: chu_beasley, label: uniform_30, rows: 30, items: 32, tightness: 0.5}
  - {use: clustered, label: clustered_12, rows: 12, items: 22}
solvers: [default, no_cuts]
arms: [placebo, start_total, auto]
solver: {time_limit: 20, gap: 0}
