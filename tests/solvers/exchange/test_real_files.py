"""Files that the solvers wrote (see make_files.py), as they are and as people pass them on."""

import dataclasses
import gzip
from pathlib import Path

import pytest

from ringgroom.solvers.exchange.solution_file import read_solution_file
from solvers.exchange.make_files import FILES, OUTCOMES
from solvers.toys import CONSTANT, Toy

PROVE_OPTIMAL = {"cplex", "cplex-pool", "glpk-raw", "glpk-report", "scip-program"}
STATE_A_BOUND = {"copt-json", "gurobi-json", "highs-pretty", "highs-raw", "highs-sparse"}
NO_STATUS = {"scip-python", "xpress"}


def files(*outcomes):
    paths = [path for outcome in outcomes for path in sorted(FILES.glob(f"*.{outcome}"))]
    return pytest.mark.parametrize("path", paths, ids=[path.name for path in paths])


def as_plain(answer):
    solution = answer.solution
    names = solution and solution.names is not None and solution.names.tolist()
    return dataclasses.replace(
        answer, solution=solution and (names, solution.values.tolist(), solution.sparse)
    )


@files("optimal")
def test_an_optimum_is_read_with_the_proof_that_its_format_can_carry(path):
    answer, toy = read_solution_file(path), Toy("easy")
    assert toy.cost(answer.solution) == toy.optimum()
    assert answer.objective == (None if path.stem == "xpress" else pytest.approx(toy.optimum()))
    assert answer.proved == (path.stem in PROVE_OPTIMAL)
    assert answer.bound == (toy.optimum() if path.stem in STATE_A_BOUND else None)
    assert not answer.infeasible


@files("stopped", "gap")
def test_a_solution_from_an_unfinished_search_proves_nothing(path):
    answer = read_solution_file(path)
    cost = Toy("hard").cost(answer.solution)
    assert cost > CONSTANT
    assert answer.objective == (None if path.stem == "xpress" else pytest.approx(cost))
    assert not answer.proved and not answer.infeasible
    assert answer.bound == (pytest.approx(CONSTANT) if path.stem in STATE_A_BOUND else None)


@files("infeasible")
def test_an_infeasible_model_has_no_solution(path):
    answer = read_solution_file(path)
    assert answer.solution is None and answer.objective is None and not answer.proved
    assert answer.infeasible == (path.stem not in NO_STATUS)


@files("empty")
def test_a_search_that_found_nothing_has_no_solution(path):
    answer = read_solution_file(path)
    assert not answer.proved and not answer.infeasible
    if path.stem == "xpress":  # nothing in the file tells; the check of the solution must
        assert (answer.solution.values % 1).any()
    else:
        assert answer.solution is None and answer.objective is None


def test_every_outcome_has_its_files():
    assert {path.suffix[1:] for path in FILES.iterdir()} == set(OUTCOMES)


HANDLED = {
    "gzip": gzip.compress,
    "windows": lambda data: data.replace(b"\n", b"\r\n"),
    "old mac": lambda data: data.replace(b"\n", b"\r"),
    "mark": lambda data: data.decode().encode("utf-8-sig"),
    "powershell": lambda data: data.replace(b"\n", b"\r\n").decode().encode("utf-16"),
    "unmarked utf-16": lambda data: data.decode().encode("utf-16-be"),
    "no last line end": bytes.rstrip,
    "blank lines": lambda data: b"\n" + data.replace(b"\n", b"\n\n"),
    "trailing spaces": lambda data: data.replace(b"\n", b"  \n"),
}


@files("stopped")
def test_the_way_a_file_was_saved_does_not_matter(path, tmp_path):
    expected = as_plain(read_solution_file(path))
    for name, handle in HANDLED.items():
        (tmp_path / name).write_bytes(handle(path.read_bytes()))
        assert as_plain(read_solution_file(tmp_path / name)) == expected, name


def edited(folder: Path, name, *replacements):
    text = (FILES / name).read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    (folder / name).write_text(text)
    return read_solution_file(folder / name)


def test_the_best_of_a_pool_is_taken_wherever_it_stands(tmp_path):
    first, *others = (FILES / "cplex-pool.stopped").read_text().split(" <CPLEXSolution ")
    others[-1], end = others[-1].split("</CPLEXSolutions>")
    assert len(others) > 2
    path = tmp_path / "pool.sol"
    worst_first = sorted(
        others, key=lambda text: -float(text.split('objectiveValue="')[1].split('"')[0])
    )
    path.write_text(" <CPLEXSolution ".join([first, *worst_first]) + "</CPLEXSolutions>" + end)
    best = read_solution_file(FILES / "cplex.stopped").objective
    assert Toy("hard").cost(read_solution_file(path).solution) == pytest.approx(best)


@pytest.mark.parametrize(
    "change",
    [('"', "'"), ("/>", " />"), ('name="x_1"', 'name="x&#95;1"'), (' index="3"', ""),
     ("<variables>", '<variables><!-- <variable name="y" index="9" value="1"/> -->')],
)  # fmt: skip
def test_xml_that_another_tool_has_saved_means_the_same(tmp_path, change):
    expected = as_plain(read_solution_file(FILES / "cplex.optimal"))
    assert as_plain(edited(tmp_path, "cplex.optimal", change)) == expected


def test_cbc_marks_on_values_are_skipped(tmp_path):
    answer = edited(tmp_path, "cbc.optimal", ("      2 x_2", "**       2 x_2"))
    assert Toy("easy").cost(answer.solution) == Toy("easy").optimum()


def test_older_highs_files_have_no_bound(tmp_path):
    lines = [("Objective_bound 105\n", ""), ("MIP_rel_gap 0\n", ""), (" sparse", "")]
    answer = edited(tmp_path, "highs-sparse.optimal", *lines)
    assert (answer.objective, answer.bound, answer.proved) == (105, None, False)


@pytest.mark.parametrize(
    ("heading", "objective"), [("=obj= 2.5\n", 2.5), ("# a note\n", None), ("", None)]
)
def test_name_value_lines(tmp_path, heading, objective):
    (tmp_path / "s").write_text(f"{heading}b_1_2 12\n# between\nb_2_1\t-1.5e-1\nc -3\n")
    answer = read_solution_file(tmp_path / "s")
    assert as_plain(answer).solution == ([b"b_1_2", b"b_2_1", b"c"], [12, -0.15, -3], True)
    assert (answer.objective, answer.proved) == (objective, False)


def test_the_word_infeas_is_no_proof(tmp_path):
    (tmp_path / "s").write_text("=infeas=\n")
    answer = read_solution_file(tmp_path / "s")
    assert answer.solution is None and not answer.infeasible


def test_a_long_file_is_read_across_blocks(tmp_path):
    names = [f"c_{i}" for i in range(90_000)]
    (tmp_path / "s").write_text("".join(f"{name} {i % 23}\n" for i, name in enumerate(names)))
    solution = read_solution_file(tmp_path / "s").solution
    assert solution.names.astype(str).tolist() == names
    assert solution.values.tolist() == [i % 23 for i in range(len(names))]
