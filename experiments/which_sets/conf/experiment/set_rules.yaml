# @package _global_
# Every rule's sets, as cuts and as counts, on instances small enough to prove optimal.
name: set_rules
seed: 2026
instances: 12
families:
  - {use: mkp50, label: mkp21, items: 21}
  - {use: chu_beasley, label: chu_beasley_40, items: 40}
  - {use: clustered, label: clustered_20, items: 20}
  - {use: assignment, label: assignment_24, items: 24, rows: 3}
rules: [thesis, equal, gaps, clusters, lp_support, cover, facets, random]
solvers: [default, no_cuts]
arms: [placebo, cats, counts]
solver: {time_limit: 3, gap: 0}
