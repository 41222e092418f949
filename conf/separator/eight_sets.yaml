# The same on eight sets, as `strengthen(model, "separator")` has them.
_target_: cats_core.separation.cats
sets: 8
