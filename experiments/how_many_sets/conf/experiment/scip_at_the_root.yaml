# @package _global_
# What SCIP's own cuts close on the instances of sets_at_the_root.
name: scip_at_the_root
seed: 2026
families:
  - {use: public, label: facility_location, collection: sscflp, files: ["diaz_p[1239]", "diaz_p1[26]", "diaz_p2[04]", "diaz_p3[0279]"]}
  - {use: public, label: assignment, collection: gap, files: ["[cde]??100", "c10200", "gap1.txt"]}
solvers: [scip_root]
arms: [placebo]
