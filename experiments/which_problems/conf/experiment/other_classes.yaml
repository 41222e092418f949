# @package _global_
# The other public classes. `cats fetch` lists their collections.
defaults: [/class_list: others, _self_]
name: other_classes
question: Do separated cuts, or accelerate, speed up the other public classes?
seed: 2026
separators: [exact]
arms: [placebo, stand_in, cuts_off, accelerate]
solver: {time_limit: 4}
