# @package _global_
# The standard sweep: 7 to 15 minutes on two cores.
name: sweep
instances: 10
families:
  - mkp50
  - {use: chu_beasley, label: chu_beasley_60, items: 60}
  - {use: clustered, label: clustered_26, items: 26}
rules: [thesis, equal, gaps]
arms: [baseline, placebo, cats, auto]
solver: {time_limit: 30}
