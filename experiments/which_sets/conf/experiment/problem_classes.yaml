# @package _global_
# Every combination of rows, correlation, spread and tightness. A class has the fewest items, from
# 20, at which plain SCIP needed a quarter of a second on other instances.
name: problem_classes
seed: 2026
instances: 12
families:
  - {use: clustered, label: r2_strong_s1_t25, rows: 2, noise: 20, spread: 0.01, tightness: 0.25, items: 22}
  - {use: clustered, label: r2_strong_s1_t50, rows: 2, noise: 20, spread: 0.01, tightness: 0.5, items: 20}
  - {use: clustered, label: r2_strong_s1_t75, rows: 2, noise: 20, spread: 0.01, tightness: 0.75, items: 27}
  - {use: clustered, label: r2_strong_s5_t25, rows: 2, noise: 20, spread: 0.05, tightness: 0.25, items: 30}
  - {use: clustered, label: r2_strong_s5_t50, rows: 2, noise: 20, spread: 0.05, tightness: 0.5, items: 24}
  - {use: clustered, label: r2_strong_s5_t75, rows: 2, noise: 20, spread: 0.05, tightness: 0.75, items: 22}
  - {use: clustered, label: r2_strong_s25_t25, rows: 2, noise: 20, spread: 0.25, tightness: 0.25, items: 30}
  - {use: clustered, label: r2_strong_s25_t50, rows: 2, noise: 20, spread: 0.25, tightness: 0.5, items: 22}
  - {use: clustered, label: r2_strong_s25_t75, rows: 2, noise: 20, spread: 0.25, tightness: 0.75, items: 22}
  - {use: clustered, label: r2_weak_s1_t25, rows: 2, noise: 1000, spread: 0.01, tightness: 0.25, items: 40}
  - {use: clustered, label: r2_weak_s1_t50, rows: 2, noise: 1000, spread: 0.01, tightness: 0.5, items: 60}
  - {use: clustered, label: r2_weak_s1_t75, rows: 2, noise: 1000, spread: 0.01, tightness: 0.75, items: 60}
  - {use: clustered, label: r2_weak_s5_t25, rows: 2, noise: 1000, spread: 0.05, tightness: 0.25, items: 40}
  - {use: clustered, label: r2_weak_s5_t50, rows: 2, noise: 1000, spread: 0.05, tightness: 0.5, items: 60}
  - {use: clustered, label: r2_weak_s5_t75, rows: 2, noise: 1000, spread: 0.05, tightness: 0.75, items: 60}
  - {use: clustered, label: r2_weak_s25_t25, rows: 2, noise: 1000, spread: 0.25, tightness: 0.25, items: 60}
  - {use: clustered, label: r2_weak_s25_t50, rows: 2, noise: 1000, spread: 0.25, tightness: 0.5, items: 40}
  - {use: clustered, label: r2_weak_s25_t75, rows: 2, noise: 1000, spread: 0.25, tightness: 0.75, items: 60}
  - {use: clustered, label: r5_strong_s1_t25, rows: 5, noise: 20, spread: 0.01, tightness: 0.25, items: 20}
  - {use: clustered, label: r5_strong_s1_t50, rows: 5, noise: 20, spread: 0.01, tightness: 0.5, items: 20}
  - {use: clustered, label: r5_strong_s1_t75, rows: 5, noise: 20, spread: 0.01, tightness: 0.75, items: 24}
  - {use: clustered, label: r5_strong_s5_t25, rows: 5, noise: 20, spread: 0.05, tightness: 0.25, items: 22}
  - {use: clustered, label: r5_strong_s5_t50, rows: 5, noise: 20, spread: 0.05, tightness: 0.5, items: 20}
  - {use: clustered, label: r5_strong_s5_t75, rows: 5, noise: 20, spread: 0.05, tightness: 0.75, items: 20}
  - {use: clustered, label: r5_strong_s25_t25, rows: 5, noise: 20, spread: 0.25, tightness: 0.25, items: 22}
  - {use: clustered, label: r5_strong_s25_t50, rows: 5, noise: 20, spread: 0.25, tightness: 0.5, items: 20}
  - {use: clustered, label: r5_strong_s25_t75, rows: 5, noise: 20, spread: 0.25, tightness: 0.75, items: 22}
  - {use: clustered, label: r5_weak_s1_t25, rows: 5, noise: 1000, spread: 0.01, tightness: 0.25, items: 35}
  - {use: clustered, label: r5_weak_s1_t50, rows: 5, noise: 1000, spread: 0.01, tightness: 0.5, items: 35}
  - {use: clustered, label: r5_weak_s1_t75, rows: 5, noise: 1000, spread: 0.01, tightness: 0.75, items: 35}
  - {use: clustered, label: r5_weak_s5_t25, rows: 5, noise: 1000, spread: 0.05, tightness: 0.25, items: 40}
  - {use: clustered, label: r5_weak_s5_t50, rows: 5, noise: 1000, spread: 0.05, tightness: 0.5, items: 30}
  - {use: clustered, label: r5_weak_s5_t75, rows: 5, noise: 1000, spread: 0.05, tightness: 0.75, items: 35}
  - {use: clustered, label: r5_weak_s25_t25, rows: 5, noise: 1000, spread: 0.25, tightness: 0.25, items: 35}
  - {use: clustered, label: r5_weak_s25_t50, rows: 5, noise: 1000, spread: 0.25, tightness: 0.5, items: 27}
  - {use: clustered, label: r5_weak_s25_t75, rows: 5, noise: 1000, spread: 0.25, tightness: 0.75, items: 35}
rules: [gaps]
solvers: [default, no_cuts]
arms: [placebo, cats, counts, auto]
solver: {time_limit: 3, gap: 0}
