# @package _global_
# One minimal cover a row: its inequality, extension and lifting, and CATS started from it.
name: covers
seed: 2026
instances: 15
families:
  - {use: weakly_correlated, label: weak_50, items: 50}
  - {use: strongly_correlated, label: strong_50, items: 50}
  - {use: chu_beasley, label: chu_beasley_40, items: 40}
  - {use: clustered, label: clustered_20, items: 20}
  - {use: assignment, label: assignment_24, items: 24, rows: 3}
rules:
  - {use: cover, label: cover, sets: 1}
  - {use: extension, label: extended, sets: 1}
  - {use: cover, label: lifted, sets: 1, lift: true}
  - {use: cover, label: seeded_gaps}
  - {use: extension, label: seeded_heavy}
solvers: [default, no_cuts, bare_root]
arms: [placebo, cats]
solver: {time_limit: 3, gap: 0}
