# @package _global_
# What `cats tune` starts from, in experiments/set_rules: counts on the thesis's sets.
name: tuned_rule
question: Does tuning the thesis's rule make its sets better to branch on?
seed: 2026
instances: 32
families:
  - {use: mkp50, label: mkp21, items: 21}
  - {use: chu_beasley, label: chu_beasley_30, items: 30}
rules: [thesis]
arms: [counts]
solver: {time_limit: 5, gap: 0}
