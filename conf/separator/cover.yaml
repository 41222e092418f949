# Lifted minimal covers.
_target_: cats_core.separation.cover
