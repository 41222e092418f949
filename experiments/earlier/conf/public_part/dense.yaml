# @package _global_
# Two parts of `strengthen`, on the classes where it acts.
solvers: [default]
arms: [auto_counts, start]
families:
  - {use: files, label: multidimensional, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknapcb1.txt", every: 4}
  - {use: files, label: multidimensional_easy, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknap2.txt"}
  - {use: files, label: multi_demand, path: "${oc.env:CATS_BENCHMARKS}/mdmkp_ct", every: 13}
  - {use: files, label: multiple_choice, path: "${oc.env:CATS_BENCHMARKS}/mmkp"}
