# @package _global_
# The bound that each number of sets gives. First: cats fetch sscflp gap
name: sets_at_the_root
question: How much of the closure do k sets reach?
seed: 2026
families:
  - {use: public, label: facility_location, collection: sscflp, files: ["diaz_p[1239]", "diaz_p1[26]", "diaz_p2[04]", "diaz_p3[0279]"]}
  - {use: public, label: assignment, collection: gap, files: ["[cde]??100", "c10200", "gap1.txt"]}
separators:
  - cover
  - {use: cats, label: k1, sets: 1}
  - {use: cats, label: k2, sets: 2}
  - {use: cats, label: k3, sets: 3}
  - {use: cats, label: k5, sets: 5}
  - {use: cats, label: k8, sets: 8}
  - exact
solvers: [bare_root]
arms: [separator]
