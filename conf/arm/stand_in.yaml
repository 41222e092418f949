# The same cuts, standing in for SCIP's own.
_target_: pipeline.solving.arms.separating
stands_in: true
