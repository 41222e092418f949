import sys

import pytest

from pipeline.toolkit import InputError, instances_of, open_summary


def test_any_stored_treatment_can_be_the_baseline(stored):
    plain = open_summary(stored).pairs
    other = plain["treatment"].iloc[0]
    turned = open_summary(str(stored), against=other).pairs
    assert sorted(turned.loc[turned["arm"] == "baseline", "seconds_base"]) == sorted(
        plain.loc[plain["treatment"] == other, "seconds"]
    )
    with pytest.raises(InputError, match=r"no solves of nothing.*Valid: .*baseline"):
        open_summary(stored, against="nothing")


def test_the_instances_of_an_experiment(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["program", "--its-own-flag"])
    found = instances_of("+experiment=smoke", "instances=2")
    assert {name: [x.matrix.shape for x in made] for name, made in found.items()} == {
        "mkp16": [(2, 16), (2, 16)]
    }
    assert sys.argv == ["program", "--its-own-flag"]
    with pytest.raises(InputError, match="tightness"):
        instances_of("family.tightness=2")
