# The separator with another limit on its sets.
_target_: pipeline.solving.arms.sized_separator
sets: 3
