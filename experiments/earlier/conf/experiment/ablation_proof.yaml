# @package _global_
# The parts of the gain where a solve is a proof.
name: ablation_proof
seed: 2026
instances: 12
families:
  - {use: mkp50, label: mkp23, items: 23}
rules: [equal, random]
solvers: [default, no_cuts]
arms: [placebo, cats, counts, counts_cats, separator, total_count, auto_counts, start, start_total, auto]
solver: {time_limit: 15, gap: 0}
