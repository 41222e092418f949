# @package _global_
# A class on which the cuts matter: many knapsack rows that share no item.
name: cuts_over_counts
seed: 2026
instances: 20
families: [assignment]
rules: [clusters]
solvers: [default, no_cuts]
arms: [cats, counts, counts_cats, auto]
solver: {time_limit: 5}
