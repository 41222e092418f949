# Jobs for agents of limited capacity, of the published types C, D and E.
_target_: pipeline.instances.block_families.generalised_assignment
kind: E
items: 80
rows: 6
tightness: 0.8
