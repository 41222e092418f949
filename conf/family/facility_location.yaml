# Sites to open, and customers who are each served by one of them.
_target_: pipeline.instances.block_families.facility_location
items: 30
rows: 12
ratio: 2.0
