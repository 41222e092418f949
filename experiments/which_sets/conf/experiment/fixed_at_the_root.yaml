# @package _global_
# Three sets that are fixed before the solve, or chosen at each LP solution. First: cats fetch sscflp gap
name: fixed_at_the_root
question: Should the sets be fixed, or chosen at the LP solution?
seed: 2026
families:
  - {use: public, label: facility_location, collection: sscflp, files: ["diaz_p[1239]", "diaz_p1[26]", "diaz_p2[04]", "diaz_p3[0279]"]}
  - {use: public, label: assignment, collection: gap, files: ["[cde]??100", "c10200", "gap1.txt"]}
rules: [equal, gaps, lp_support]
separators: [{use: cats, label: at_the_point}, exact]
solvers: [bare_root]
arms: [cats, {use: separator, label: separator, implied: false}]
