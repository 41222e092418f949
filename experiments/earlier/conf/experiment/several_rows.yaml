# @package _global_
# Cuts from each row, from the rows' priced sum, and from the counts that suit all rows.
name: several_rows
seed: 2026
instances: 15
families:
  - {use: chu_beasley, label: chu_beasley_40, items: 40}
  - {use: clustered, label: clustered_20, items: 20}
rules:
  - {use: equal, label: each_row, rows: all}
  - {use: equal, label: aggregate, rows: aggregate}
  - {use: equal, label: joint, rows: joint}
solvers: [default, no_cuts, bare_root]
arms: [placebo, cats]
solver: {time_limit: 10, gap: 0}
