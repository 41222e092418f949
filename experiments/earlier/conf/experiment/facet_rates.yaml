# @package _global_
# Which rules give facets. The root node is enough for that.
name: facet_rates
seed: 2026
instances: 20
families: [mkp50]
rules: [thesis, equal, gaps, cover, lp_support, facets]
solvers: [root]
arms: [cats]
