# @package _global_
defaults: [scip, _self_]

solvers: [highs]
arms: []
