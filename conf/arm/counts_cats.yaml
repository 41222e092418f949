_target_: pipeline.arms.methods.with_rule
method: counts_cats
