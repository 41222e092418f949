_target_: pipeline.arms.controls.placebo
