# @package _global_
# `auto` where there is little to gain. CATS_BENCHMARKS names the public instances' folder.
name: auto_files
seed: 2026
families:
  - {use: files, label: miplib3, path: "${oc.env:CATS_BENCHMARKS}/miplib3"}
  - {use: files, label: pisinger, path: "${oc.env:CATS_BENCHMARKS}/pisinger_csv", each: 8}
seeds: 2
arms: [placebo, auto]
