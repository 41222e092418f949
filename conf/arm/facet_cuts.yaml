# The rule's facets, as many as `other_cuts` adds.
_target_: pipeline.arms.faces.matched_cuts
facets: true
