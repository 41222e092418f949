"""Searching the settings of a rule or an arm, and confirming the winner on unseen instances.

The sampler is seeded, and every solve is stored. So a second run retraces the first at no cost, and
goes on from where that stopped.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from math import ceil
from typing import Any

import numpy as np
import optuna
import yaml
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.trial import TrialState

from pipeline.analysis.pairs import treatment_name
from pipeline.analysis.statistics import NODE_SHIFT, TIME_SHIFT
from pipeline.analysis.summary import summarise
from pipeline.config.build import build_settings
from pipeline.config.compose import Job, Option, spelled
from pipeline.config.digests import seed_from
from pipeline.config.settings import Settings
from pipeline.errors import InputError, at_least
from pipeline.planning.plan import Plan, make_plan
from pipeline.records import BASELINE, ERROR, NO_RULE, Trial
from pipeline.session import Session
from pipeline.store.results import Results

TUNED, UNTUNED = "tuned", "untuned"
_TOGETHER = 4  # Trials that run side by side.
_MOST_REPEATS = 200
_STATES = {"failed": TrialState.FAIL, "complete": TrialState.COMPLETE, "dropped": TrialState.PRUNED}
_SHARES = (0.25, 0.5, 1.0)  # Of the instances; a trial may be dropped after each.


def parse_range(text: str) -> tuple[str, BaseDistribution]:
    """`rule.sets=2:6` takes whole numbers, `rule.drop=0.0:0.5` any, `rule.rows=first,all` those."""
    key, _, span = text.partition("=")
    try:
        values = [yaml.safe_load(part) for part in span.split(":" if ":" in span else ",")]
        if key.partition(".")[0] in ("rule", "arm") and "." in key and len(values) > 1:
            if ":" not in span:
                return key, CategoricalDistribution(values)
            low, high = map(float, span.split(":"))
            if all(type(value) is int for value in values):
                return key, IntDistribution(int(low), int(high))
            if np.isfinite([low, high]).all():
                return key, FloatDistribution(low, high)
    except (ValueError, yaml.YAMLError):
        pass
    raise InputError(f"--param {text}: write rule.KEY or arm.KEY, then =LOW:HIGH or =ONE,OTHER")


@dataclass(frozen=True)
class Tuning:
    """`job` has one arm beside the baseline. `metric` is `seconds` or `nodes`."""

    job: Job
    space: Mapping[str, Any]
    trials: int
    metric: str

    def __post_init__(self) -> None:
        if len({key.partition(".")[0] for key in self.space}) != 1:
            raise InputError("--param: tune the settings of a rule or those of an arm, not both")
        at_least(1, **{"--trials": self.trials})
        treatments = self.settings({}).grids[0].treatments
        if len(treatments) != 2 or (self.group == "rule" and not treatments[1][1]):
            raise InputError(
                "tuning needs one arm and, if that takes one, one rule: arms=[counts] rule=equal"
            )
        ends = {
            key: getattr(x, "choices", None) or (x.low, x.high) for key, x in self.space.items()
        }
        for end in (0, -1):  # A wrong key or type shows now, and not in every trial.
            self.settings({TUNED: {key: values[end] for key, values in ends.items()}})

    @property
    def group(self) -> str:
        return next(iter(self.space)).partition(".")[0]

    @property
    def option(self) -> Option:
        return next(x for x in self.job.options[self.group] if x.name != BASELINE)

    def config(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The content of the rule's or arm's YAML file with these settings."""
        config = yaml.safe_load(yaml.safe_dump(self.option.config, sort_keys=False))
        config.pop("label", None)
        for key, value in settings.items():
            *path, last = key.split(".")[1:]
            inner = config
            for part in path:
                inner[part] = inner.get(part) or {}
                inner = inner[part]
            inner[last] = value
        return dict(config)

    def settings(self, variants: Mapping[str, Mapping[str, Any]]) -> Settings:
        """The experiment with these variants by label in place of the one that is tuned."""
        options = [
            Option(self.option.name, self.config(x) | {"label": label})
            for label, x in variants.items()
        ]
        kept = [x for x in self.job.options[self.group] if x.name == BASELINE]
        chosen = {self.group: [*kept, *options]} if variants else {}
        return build_settings([self.job._replace(options=self.job.options | chosen)])[0]

    def label(self, variant: str) -> str:
        """The treatment that a variant is in the results."""
        arm, rule = self.settings({}).grids[0].treatments[1]
        if self.group == "rule":
            return treatment_name(arm.label, variant)
        return treatment_name(variant, rule.label if rule else NO_RULE)

    def search(self, solving: Session) -> Iterator[Trial]:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        sampler = optuna.samplers.TPESampler(seed=0, n_startup_trials=2 * _TOGETHER)
        study = optuna.create_study(sampler=sampler, pruner=optuna.pruners.MedianPruner(_TOGETHER))
        numbers: dict[str, int] = {}
        fresh = islice(self._untried(study, numbers), self.trials)
        while asked := list(islice(fresh, _TOGETHER)):
            ended = self._race(solving, study, asked)
            yield from sorted(x._replace(number=numbers[repr(x.settings)]) for x in ended)

    def _untried(self, study: optuna.Study, numbers: dict[str, int]) -> Iterator[optuna.Trial]:
        """Where the sampler repeats itself, chance draws. It ends when that finds nothing new."""
        guided, blind, repeats = study.sampler, optuna.samplers.RandomSampler(0), 0
        while repeats < _MOST_REPEATS:
            study.sampler = blind if repeats else guided
            trial = study.ask(dict(self.space))
            if repr(trial.params) in numbers:
                study.tell(trial, state=TrialState.FAIL)
                repeats += 1
            else:
                numbers[repr(trial.params)], repeats = len(numbers), 0
                yield trial

    def _race(
        self, solving: Session, study: optuna.Study, racing: list[optuna.Trial]
    ) -> list[Trial]:
        ended = []
        for step, share in enumerate(_SHARES):
            variants = {spelled("trial", trial.params): trial.params for trial in racing}
            values, seen = self._measure(solving, variants, share)
            for trial in list(racing):
                value = values.get(self.label(spelled("trial", trial.params)))
                if value is not None:
                    trial.report(value, step)
                if value is None or share == 1 or trial.should_prune():
                    state = "failed" if value is None else "complete" if share == 1 else "dropped"
                    study.tell(trial, value if state == "complete" else None, _STATES[state])
                    ended.append(Trial(trial.number, trial.params, state, value, seen))
                    racing.remove(trial)
            if not racing:
                break
        return ended

    def _measure(
        self, solving: Session, variants: Mapping[str, Any], share: float
    ) -> tuple[dict[str, float], int]:
        """By treatment, without those that were refused or failed; and the number of instances."""
        valid = {label: x for label, x in variants.items() if self._is_valid(x)}
        if not valid:
            return {}, 0
        plan = make_plan(self.settings(valid))
        wanted = for_searching(plan, share) & (plan.table["arm"].to_numpy() != BASELINE)
        solves = summarise(solving.solve(plan.only(wanted), shown=False)).solves
        shift = TIME_SHIFT if self.metric == "seconds" else NODE_SHIFT
        logs = (
            np.log1p(solves[self.metric].astype(float) / shift).groupby(solves["treatment"]).mean()
        )
        failed = solves.loc[solves["status"] == ERROR, "treatment"].unique()
        return dict(shift * np.expm1(logs.drop(failed))), solves["instance"].nunique()

    def _is_valid(self, settings: Mapping[str, Any]) -> bool:
        """Settings may be wrong only together, or within their range."""
        try:
            whole = self.settings({TUNED: settings})
            make_plan(replace(whole, grids=tuple(replace(x, instances=1) for x in whole.grids)))
        except InputError:
            return False
        return True

    def confirm(self, solving: Session, winner: Trial) -> Results:
        """The baseline, the untuned and the tuned, on the instances that the search never saw."""
        settings = self.settings({UNTUNED: {}, TUNED: winner.settings})
        plan = make_plan(settings)
        solving.settings = settings
        return solving.solve(plan.only(~for_searching(plan, 1.0)), against=self.label(UNTUNED))


def for_searching(plan: Plan, share: float) -> Any:
    """Half of each family, by a draw on the content: a file may be in order of difficulty."""
    rows = plan.table.select(["family", "instance_digest"]).to_pandas()
    lots = rows["instance_digest"].map(seed_from).groupby(rows["family"])
    ranks, counts = lots.rank(method="dense"), lots.transform("nunique")
    if counts.min() < 2:
        raise InputError(
            "tuning needs two instances of each family: half to search, half to confirm"
        )
    return (ranks <= (counts // 2 * share).map(ceil)).to_numpy()
