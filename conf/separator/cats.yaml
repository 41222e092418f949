# CATS cuts on three sets that are chosen at the LP solution, and then lifted.
_target_: cats_core.separation.cats
sets: 3
