# @package _global_
# Without MIPLIB, whose continuous variables CP-SAT cannot take.
solvers: [cpsat]
arms: []
families:
  - {use: files, label: multidimensional, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknapcb1.txt", every: 4}
  - {use: files, label: multidimensional_easy, path: "${oc.env:CATS_BENCHMARKS}/orlib/mknap2.txt"}
  - {use: files, label: multi_demand, path: "${oc.env:CATS_BENCHMARKS}/mdmkp_ct", every: 13}
  - {use: files, label: multiple_choice, path: "${oc.env:CATS_BENCHMARKS}/mmkp"}
  - {use: files, label: assignment, path: "${oc.env:CATS_BENCHMARKS}/gap"}
  - {use: files, label: multiple_knapsack, path: "${oc.env:CATS_BENCHMARKS}/multiknapsack"}
  - {use: files, label: facility_location, path: "${oc.env:CATS_BENCHMARKS}/sscflp"}
  - {use: files, label: one_row_easy, path: "${oc.env:CATS_BENCHMARKS}/pisinger_csv", every: 25}
  - {use: files, label: one_row_hard, path: "${oc.env:CATS_BENCHMARKS}/jooken/*eps_0.01_*/test.in"}
