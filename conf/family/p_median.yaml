# Points that are each served by one of a few medians of equal capacity.
_target_: pipeline.instances.block_families.p_median
items: 40
medians: 5
tightness: 0.9
