"""Arms: functions that change a PySCIPOpt model in place before it is solved.

An arm with a parameter `recipe` runs once for each rule. One that returns a `Strengthening` has
its cuts counted and stored.
"""
