# Cuts separated from LP solutions, beside SCIP's own, once for each separator.
_target_: pipeline.solving.arms.separating
