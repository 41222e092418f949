# @package _global_
# One to six sets, cut at the gaps of weights in three or five clusters.
name: more_sets_clustered
seed: 2026
instances: 12
families:
  - {use: clustered, label: three_clusters, items: 20}
  - {use: clustered, label: five_clusters, items: 20, centres: [2900, 2300, 1800, 1300, 700]}
  - {use: assignment, label: assignment_24, items: 24, rows: 3}
rules:
  - {use: gaps, label: k1, sets: 1}
  - {use: gaps, label: k2, sets: 2}
  - {use: gaps, label: k3, sets: 3}
  - {use: gaps, label: k4, sets: 4}
  - {use: gaps, label: k5, sets: 5}
  - {use: gaps, label: k6, sets: 6}
solvers: [default, no_cuts, bare_root]
arms: [placebo, cats, counts]
solver: {time_limit: 3, gap: 0}
