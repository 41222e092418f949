# @package _global_
# The public knapsack collections. CATS_BENCHMARKS names their folder.
name: public_instances
seed: 2026
families:
  - {use: files, label: mknap1, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknap1.txt"}
  - {use: files, label: sac94, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknap2.txt"}
  - {use: files, label: mknapcb1, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknapcb1.txt"}
  - {use: files, label: pisinger, path: "${oc.env:CATS_BENCHMARKS}/pisinger_csv", each: 8}
rules: [equal]
solvers: [default, no_cuts]
arms: [placebo, cats, counts, auto]
solver: {time_limit: 20}
