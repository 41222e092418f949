# @package _global_
# The parts of the gain where a solve ends on finding a good solution.
name: ablation_search
seed: 2026
instances: 10
families: [mkp50]
rules: [equal, random]
solvers: [default, no_cuts]
arms: [placebo, cats, counts, counts_cats, total_count, auto_counts, start, auto]
solver: {time_limit: 15}
