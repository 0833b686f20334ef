"""The rows of each rule. They bear on the lightpath counts, which every formulation has."""

from collections.abc import Callable
from typing import NamedTuple

from ringgroom.formulations.node_pairs import Pairs
from ringgroom.milp.model import Index, Model
from ringgroom.problem.instance import Instance
from ringgroom.problem.rules import possible_lightpaths, rules_of


class RuleRows(NamedTuple):
    """`add` gets the columns that count lightpaths, as [direction, pair]."""

    add: Callable[[Model, Instance, Pairs, Index], None]
    nonzeros: Callable[[Instance], int]


ROWS: dict[str, RuleRows] = {}  # by a rule's name


def add_rules(model: Model, instance: Instance, pairs: Pairs, counts: Index) -> None:
    model.fix_at_zero(counts[~possible_lightpaths(instance)[:, pairs.source, pairs.target]])
    for rows in _rows_of(instance):
        rows.add(model, instance, pairs, counts)


def rule_nonzeros(instance: Instance) -> int:
    return sum(rows.nonzeros(instance) for rows in _rows_of(instance))


def _rows_of(instance: Instance) -> list[RuleRows]:
    return [ROWS[rule] for rule in rules_of(instance) if rule in ROWS]
