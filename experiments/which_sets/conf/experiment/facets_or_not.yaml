# @package _global_
# Facets against as many other cuts of the same sets, on the instances of `set_rules`.
name: facets_or_not
seed: 2026
instances: 12
families:
  - {use: mkp50, label: mkp21, items: 21}
  - {use: chu_beasley, label: chu_beasley_40, items: 40}
  - {use: clustered, label: clustered_20, items: 20}
  - {use: assignment, label: assignment_24, items: 24, rows: 3}
rules: [lp_support, gaps]
solvers: [default, no_cuts]
arms: [placebo, facet_cuts, other_cuts]
solver: {time_limit: 3, gap: 0}
