# The starting solution of `auto` alone, which owes nothing to CATS.
_target_: pipeline.solving.arms.part_of_auto
start: true
total: false
sets: false
