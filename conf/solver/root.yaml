separating: true
preset:
  limits/nodes: 1
