# @package _global_
# The gap that exact separation closes at the root, on every public class.
name: root_test
question: Does the gap closed at the root tell beforehand where the cuts pay?
seed: 2026
separators: [exact]
solvers: [bare_root]
arms: [separator]
solver: {time_limit: 10}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      +class_list: blocks,others
