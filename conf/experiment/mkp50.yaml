# @package _global_
# Table 6 of Harris (2010), with SCIP.
defaults:
  - override /family: mkp50
  - override /rule: thesis

name: mkp50
instances: 20
arms: [baseline, cats]
solver: {time_limit: 120, gap: 1.0e-4}
