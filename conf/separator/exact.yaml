# A set for each item: every cut that a single row can give.
_target_: cats_core.separation.exact
