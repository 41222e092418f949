# @package _global_
# Public instances that SCIP seldom solves in time, so the measure is the gap left at the limit.
# CATS_BENCHMARKS names their folder.
name: public_large
seed: 2026
families:
  - {use: files, label: mknapcb2, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknapcb2.txt"}
  - {use: files, label: mknapcb9, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknapcb9.txt"}
  - {use: files, label: gk, path: "${oc.env:CATS_BENCHMARKS}/gk"}
solvers: [default, no_cuts]
arms: [placebo, auto]
solver: {time_limit: 10}
