# @package _global_
# The root gap that the separator closes alone. The default solver supplies the optima.
name: cutting_loop
seed: 2026
families:
  - {use: files, label: p0033, path: "${oc.env:CATS_BENCHMARKS}/miplib3/p0033.mps.gz"}
  - {use: files, label: lseu, path: "${oc.env:CATS_BENCHMARKS}/miplib3/lseu.mps.gz"}
  - {use: files, label: p0201, path: "${oc.env:CATS_BENCHMARKS}/miplib3/p0201.mps.gz"}
  - {use: files, label: p0282, path: "${oc.env:CATS_BENCHMARKS}/miplib3/p0282.mps.gz"}
solvers: [default, bare_root]
arms:
  - {use: sized_separator, label: three_sets, sets: 3}
  - {use: sized_separator, label: eight_sets, sets: 8}
  - {use: sized_separator, label: exact_separation, sets: 1000}
solver: {gap: 0}
