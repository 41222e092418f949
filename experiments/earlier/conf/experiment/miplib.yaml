# @package _global_
# Thirteen models of MIPLIB 3. CATS_BENCHMARKS names the public instances' folder.
name: miplib
seed: 2026
seeds: 2
families:
  - {use: files, label: miplib3, path: "${oc.env:CATS_BENCHMARKS}/miplib3"}
rules: [equal]
solvers: [default, no_cuts, bare_root]
arms: [placebo, cats, separator, counts, auto]
solver: {time_limit: 5}
