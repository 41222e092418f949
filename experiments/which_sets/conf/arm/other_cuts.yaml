# The rule's cuts that are no facets, as many as `facet_cuts` adds.
_target_: pipeline.solving.arms.matched_cuts
facets: false
