# SCIP with its own cuts off and none of ours: the control for stand_in.
_target_: pipeline.solving.arms.without_cuts
