"""What a release stored must open in every later one. Never change or remake these files."""

import json
import zipfile

import pytest

import ringgroom
from support import ROOT

FIRST = ROOT / "tests" / "frozen" / "1"


def test_the_archive_opens_whole():
    assert ringgroom.verify(FIRST / "run.zip") == []
    plan = ringgroom.read_plan(FIRST / "run.zip")
    with zipfile.ZipFile(FIRST / "run.zip") as packed:
        assert plan.to_json().items() >= json.loads(packed.read("plan.json")).items()
    assert plan.instance == ringgroom.read_instance(FIRST / "instance.json")
    assert (plan.status, plan.objective, plan.instance.nodes[1]) == ("optimal", 8.6, "東京")


def test_an_infeasible_plan_opens_whole():
    stored = json.loads((FIRST / "infeasible-plan.json").read_bytes())
    assert stored["shortage"]["cut"]
    assert ringgroom.read_plan(FIRST / "infeasible-plan.json").to_json().items() >= stored.items()


@pytest.mark.parametrize("format_", ["mps", "lp"])
@pytest.mark.parametrize("name", ["original", "misd2", "misd4", "compact"])
def test_each_model_still_takes_its_solution_and_its_proof(name, format_, tmp_path):
    with zipfile.ZipFile(FIRST / "run.zip") as packed:
        model = packed.extract(f"{name}.{format_}", tmp_path)
    plan = ringgroom.read_solution(model, FIRST / f"{name}.sol")
    assert (plan.status, plan.objective, plan.notes) == ("optimal", 8.6, ())


def test_a_solution_finds_its_model_in_the_archive():
    assert ringgroom.read_solution(FIRST / "run.zip", FIRST / "misd4.sol").formulation == "misd4"
