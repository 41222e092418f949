# @package _global_
# Every part once.
name: smoke
instances: 3
arms: [baseline, cats]
families:
  - {use: mkp50, label: mkp16, items: 16}
solver: {time_limit: 5}
