# @package _global_
# The parts of the gain on clustered weights.
name: ablation_clustered
seed: 2026
instances: 12
families:
  - {use: clustered, label: clustered_21, items: 21}
rules: [clusters, random]
solvers: [default, no_cuts]
arms: [placebo, cats, counts, counts_cats, separator, total_count, auto_counts, start, start_total, auto]
solver: {time_limit: 15}
