# Plain cardinality branching: the control that sets must beat.
_target_: pipeline.solving.arms.part_of_auto
start: false
total: true
sets: false
