# The rule's facets, as many as `other_cuts` adds.
_target_: pipeline.solving.arms.matched_cuts
facets: true
