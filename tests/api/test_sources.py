"""Each function that takes a source takes the same things, and refuses the rest alike."""

import numpy as np
import pytest

import ringgroom

RING = ringgroom.generate(3, tmax=5, seed=1)
TAKERS = {
    "read_instance": lambda source, _: ringgroom.read_instance(source),
    "build": lambda source, _: ringgroom.build(source).instance,
    "solve": lambda source, _: ringgroom.solve(source).instance,
    "compile": lambda source, out: ringgroom.read_instance(ringgroom.compile(source, out)[0].path),
    "compare": lambda source, _: ringgroom.compare(source, formulations="staged").plan(0).instance,
}


@pytest.mark.parametrize("taker", TAKERS)
def test_a_plan_a_model_or_a_matrix_gives_its_ring(taker, tmp_path):
    for source in ringgroom.solve(RING), ringgroom.build(RING):
        assert TAKERS[taker](source, tmp_path) == RING
    for source in RING.demands, RING.demands.tolist():
        assert np.array_equal(TAKERS[taker](source, tmp_path / "matrix").demands, RING.demands)


@pytest.mark.parametrize("taker", TAKERS)
@pytest.mark.parametrize("thing", [None, 5, ringgroom.Solver(), ringgroom.Study({}, (), (), False)])
def test_what_is_no_source_is_named(taker, thing, tmp_path):
    with pytest.raises(ringgroom.InputError, match=r"source should be .*, not (None|int|S\w+)$"):
        TAKERS[taker](thing, tmp_path)


def test_added_rows_are_copied_by_build_and_never_lost_in_silence(caplog):
    model = ringgroom.build(RING, "misd2")
    model.add_row(model.switched(), upper=0, name="none")
    copy = ringgroom.build(model)
    copy.add_row(copy.lightpaths(), upper=9)
    assert copy.row_names[:-1] == model.row_names
    with pytest.raises(ringgroom.InputError, match="fit misd2 alone"):
        ringgroom.build(model, "compact")
    assert ringgroom.read_instance(model) == RING
    assert "added rows are left out" in caplog.text


def test_a_sweep_takes_a_plan(tmp_path):
    plan = ringgroom.solve(RING)
    assert ringgroom.sweep(plan, out=tmp_path).rows[0].objective == plan.objective


def test_a_reply_is_read_for_a_model_or_a_compiled_file(tmp_path):
    model, plan = ringgroom.build(RING), ringgroom.solve(RING)
    values = zip(model.column_names, model.encode(plan), strict=True)
    (reply := tmp_path / "reply").write_text("".join(f"{name} {x}\n" for name, x in values))
    [compiled] = ringgroom.compile(RING, tmp_path / "sent", formulations="compact")
    assert ringgroom.read_instance(compiled) == RING
    for given in model, compiled:
        assert ringgroom.read_solution(given, reply, out=tmp_path / "o").objective == plan.objective
        assert ringgroom.verify(tmp_path / "o") == []
