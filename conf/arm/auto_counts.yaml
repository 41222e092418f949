# `auto` without its starting solution.
_target_: pipeline.arms.methods.part_of_auto
start: false
total: true
sets: true
