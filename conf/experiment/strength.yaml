# @package _global_
# The gap that each separator closes at the root, in about a minute.
name: strength
question: How much of the root gap does each separator close?
instances: 8
families: [generalised_assignment, facility_location, p_median]
separators: [cover, cats, exact]
arms: [baseline, separator]
solvers: [bare_root]
