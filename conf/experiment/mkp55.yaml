# @package _global_
# Table 7 of Harris (2010), with SCIP.
defaults:
  - override /family: mkp55
  - override /rule: thesis

name: mkp55
instances: 20
arms: [baseline, cats]
solver: {time_limit: 120, gap: 1.0e-4}
