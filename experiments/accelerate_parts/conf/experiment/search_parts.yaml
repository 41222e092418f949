# @package _global_
# Our exact search with no sets, the total count, sets by rule, and CATS cuts on the counts.
name: search_parts
question: What do sets and cuts give our own exact search?
seed: 2026
instances: 12
families:
  - chu_beasley
  - {use: chu_beasley, label: chu_beasley_10_rows, rows: 10, items: 70}
  - {use: mkp50, label: mkp28, items: 28}
  - {use: clustered, label: clustered_30, items: 30}
rules: [clusters, {use: equal, label: halves, sets: 2}]
solvers: [search]
arms: [total_count, auto_counts, counts, counts_cats]
solver: {time_limit: 5, gap: 0}
