# `auto` without its sets: all of it that owes nothing to CATS.
_target_: pipeline.solving.arms.part_of_auto
start: true
total: true
sets: false
