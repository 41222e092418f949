_target_: pipeline.arms.methods.without_rule
method: separator
