defaults:
  - _self_
  - family: mkp50
  - rule: thesis
  - solver: default
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

name: experiment
output: results
instances: null  # 20 of a generated family, and all of a file
seeds: 1
seed: 0
arms: [baseline, cats]
dry_run: false

# Lists take the place of the groups above. An entry is a name, or {use: name, setting: value}.
families: []
rules: []
solvers: []

solver:
  time_limit: 60
  gap: 1.0e-4
  params: null

ray:
  address: null
  num_cpus: null

# Hydra itself writes nothing.
hydra:
  output_subdir: null
  run: {dir: .}
  sweep: {dir: "${temporary_folder:}", subdir: .}
  help:
    template: |
      Run a CATS experiment: python -m pipeline +experiment=NAME [key=value ...]

      Examples:
        python -m pipeline +experiment=smoke
        python -m pipeline name=trial family=clustered arms=[auto] instances=5 solver.time_limit=10
        python -m pipeline name=mine family=files family.path=models/ arms=[auto]
        python -m pipeline --multirun name=sets rule=equal rule.sets=2,3,4 dry_run=true

      Options:
      $APP_CONFIG_GROUPS
      Settings:
      $CONFIG
