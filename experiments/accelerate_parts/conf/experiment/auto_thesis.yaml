# @package _global_
# `auto` on the thesis's families.
name: auto_thesis
seed: 2026
instances: 20
families: [mkp50, mkp55]
solvers: [default, no_cuts]
arms: [start, auto]
