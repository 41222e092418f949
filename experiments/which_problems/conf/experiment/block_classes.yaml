# @package _global_
# Public problems of jobs in knapsacks. First: cats fetch sscflp gap cpmp
defaults: [/class_list: blocks, _self_]
name: block_classes
question: Do separated cuts speed up public problems of jobs in knapsacks?
seed: 2026
separators: [exact]
arms: [placebo, separator, stand_in, cuts_off, accelerate]
solver: {time_limit: 15, gap: 0}
