_target_: pipeline.arms.controls.baseline
