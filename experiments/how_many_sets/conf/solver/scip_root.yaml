# `bare_root` with SCIP's own cuts on, and its usual rule for when they stall.
separating: true
heuristics: false
preset:
  limits/nodes: 1
  presolving/maxrounds: 0
  presolving/maxrestarts: 0
  propagating/maxrounds: 0
  propagating/maxroundsroot: 0
  branching/mostinf/priority: 1000000
  conflict/enable: false
  misc/usesymmetry: 0
