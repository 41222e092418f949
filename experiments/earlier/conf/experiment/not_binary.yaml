# @package _global_
# Chu and Beasley's recipe with general integers, and with continuous items.
name: not_binary
seed: 2026
instances: 15
families:
  - {use: chu_beasley, label: integer, items: 40, bound: 3}
  - {use: chu_beasley, label: mixed, items: 60, continuous: 6}
rules: [equal]
solvers: [default, no_cuts, bare_root]
arms: [placebo, cats, separator, counts, auto]
solver: {time_limit: 10, gap: 0}
