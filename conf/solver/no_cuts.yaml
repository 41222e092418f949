# The control for any gain: SCIP's own cuts are off.
separating: false
