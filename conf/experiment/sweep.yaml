# @package _global_
# The standard sweep: the thesis's cuts on its problem, and separated cuts on jobs in knapsacks.
name: sweep
question: Where do knapsack cuts make SCIP faster?
instances: 8
families:
  - p_median
  - facility_location
  - generalised_assignment
  - {use: mkp50, label: mkp22, items: 22}  # The thesis's recipe, small enough to finish.
  - mkp50
rules: [thesis]
separators: [exact]
arms: [baseline, stand_in, cuts_off, cats, placebo]
solver: {time_limit: 6}
