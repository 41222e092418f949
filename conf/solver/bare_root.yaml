# Only the root LP and the arm's cuts move the bound, so the gap closed is the arm's own.
separating: false
heuristics: false
preset:
  limits/nodes: 1
  presolving/maxrounds: 0
  presolving/maxrestarts: 0
  propagating/maxrounds: 0
  propagating/maxroundsroot: 0
  separating/maxstallroundsroot: -1
  branching/mostinf/priority: 1000000  # In place of strong branching.
  conflict/enable: false
  misc/usesymmetry: 0
