# The separator with another limit on its sets.
_target_: pipeline.arms.methods.sized_separator
sets: 3
