# @package _global_
# `auto` on Chu and Beasley's recipe, 5 × 100.
name: auto_chu_beasley
seed: 2026
instances: 20
families: [chu_beasley]
solvers: [default, no_cuts]
arms: [start_total, auto]
