"""Every public file is read as the catalogue says, and nothing contradicts a known value."""

import pytest

from cats_core.scip import accelerate, strengthen
from pipeline.config.solver import Solver
from pipeline.instances.formats.reader import read_instances
from pipeline.instances.model import best_point, build_model
from pipeline.instances.public import catalogue, read_collection
from pipeline.instances.verification import beats, check_solution

pytestmark = pytest.mark.slow

# These are solved to the end, every so many instances.
PROVEN = [
    ("cpmp", {"classes": "50_points"}),
    ("gap", {"classes": ["c_e_to_200_jobs", "small"]}),
    ("jooken", {"files": "*c_1000000_*"}),
    ("kp_plain", {}),
    ("mdmkp_ct", {"every": 30}),
    ("miplib3", {"files": ["p0033*", "p0282*", "egout*", "flugpl*", "gt2*"]}),
    ("mmkp", {"files": "I0[135]"}),
    ("multiknapsack", {"files": "random10_*_1.txt"}),
    ("orlib", {"classes": ["petersen", "sac94", "5x100"]}),
    ("pisinger_csv", {"every": 11}),
    ("sac94", {}),
    ("sscflp", {"files": ["diaz_p18", "diaz_p28", "diaz_p35", "diaz_p43", "holmberg_p[12]?"]}),
]


def solved(instance, helper, seconds):
    """The status, the checked solution, and the bound."""
    model, variables = build_model(instance)
    Solver("test", seconds, 0).apply(model)
    helper(model)
    model.optimize()
    point = best_point(model, variables)
    found = (
        model.getStatus(),
        point is not None and check_solution(instance, point),
        model.getDualbound(),
    )
    model.free()
    return found


def is_better(instance, one, other):
    return beats(one, other, 1 if instance.maximize else -1, instance.is_exact)


@pytest.mark.parametrize("name", catalogue())
def test_a_file_s_layout_and_own_values_agree_with_the_catalogue(benchmarks, name):
    for file, facts in catalogue()[name].files.items():
        instances = read_instances(str(benchmarks / name / file)) if facts.layout else []
        assert all(x.layout in ("", facts.layout) for x in instances)
        for instance, value in zip(instances if facts.values else (), facts.values, strict=True):
            assert not instance.known or instance.known.value == pytest.approx(value)


@pytest.mark.parametrize(("name", "choice"), PROVEN, ids=[name for name, _ in PROVEN])
def test_accelerate_proves_the_known_value_with_a_solution_that_holds(benchmarks, name, choice):
    for instance in read_collection(name, **choice):
        status, checked, _ = solved(instance, accelerate, 100)
        known, optimal = instance.known
        assert status == "optimal" and not checked.violation, instance.name
        assert not is_better(instance, known, checked.objective), instance.name
        if optimal or name == "cpmp":  # Its values are not marked as proven, but they are.
            assert not is_better(instance, checked.objective, known), instance.name


@pytest.mark.parametrize("method", ["cats", "counts_cats", "separator", "auto"])
def test_no_method_of_strengthen_loses_the_optimum(benchmarks, method):
    instances = read_collection("miplib3", files=["p0033*", "lseu*", "gt2*", "flugpl*"])
    instances += read_collection("orlib", "petersen") + read_collection("gap", "small")
    for instance in instances:
        status, checked, bound = solved(instance, lambda model: strengthen(model, method), 100)
        assert status == "optimal" and not checked.violation, instance.name
        assert [checked.objective, bound] == pytest.approx([instance.known.value] * 2, rel=1e-5)
