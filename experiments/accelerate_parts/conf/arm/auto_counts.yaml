# `auto` without its starting solution.
_target_: pipeline.solving.arms.part_of_auto
start: false
total: true
sets: true
