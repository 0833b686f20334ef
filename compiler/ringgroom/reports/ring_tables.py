"""The tables of sites, fibres and failures, with the columns that the rules call for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ringgroom.problem.plan import Plan
from ringgroom.problem.rules import metres
from ringgroom.reports.growth import growth
from ringgroom.reports.listing import once
from ringgroom.reports.rule_columns import km
from ringgroom.reports.usage import node_use, span_use
from ringgroom.verifier.failures import losses

# Cells by their heading. Whole numbers are left as they are, for each view to write.
Table = dict[str, Sequence[object]]
TEXT_COLUMNS = ("Node", "Between", "And", "Hub")


class Failure(NamedTuple):
    """What a span cut (two `sites`) or a site failure takes down. Duplex counts once.

    `own` units start or end at the failed site. Of the `other` units, so many are `protected`.
    """

    sites: tuple[str, ...]
    lightpaths: int
    own: int
    other: int
    protected: int

    @property
    def lost(self) -> int:
        return self.own + self.other


def failures(plan: Plan) -> list[Failure]:
    rows = []
    for sites, lightpaths, own, unprotected, by_pair in losses(plan):
        figures = lightpaths, own, unprotected + by_pair.total(), by_pair.total()
        rows.append(Failure(sites, *(once(plan.instance, figure) for figure in figures)))
    return rows


def site_tables(plan: Plan, names: Mapping[str, str]) -> dict[str, Table]:
    """By their titles. The transceivers have a table of their own where rules bear on them."""
    instance, nodes = plan.instance, node_use(plan)

    def columns(*titles: str) -> Table:
        return {title: [getattr(node, title.lower()) for node in nodes] for title in titles}

    sites: Table = {"Node": [names[node.name] for node in nodes]}
    hubs: Table = {}
    if instance.hubs is not None:
        hubs["Hub"] = ["hub" if node.name in instance.hubs else "" for node in nodes]
    equipment = columns("Transceivers") if instance.duplex else columns("Transmitters", "Receivers")
    traffic = columns("Added", "Dropped", "Switched", "Bypassing")
    if not (instance.transceivers or instance.existing):
        return {"Nodes": sites | hubs | equipment | traffic}
    equipment |= columns("Transceivers")
    if grown := growth(plan):
        equipment |= {"Existing": grown.existing.transceivers, "New": grown.added.transceivers}
    if instance.transceivers:
        equipment["Limit"] = [instance.transceivers.get(node.name, "") for node in nodes]
    return {"Transceivers": sites | equipment, "Nodes": sites | hubs | traffic}


def site_totals(table: Table) -> list[object]:
    """Of all columns but the first; blank where a cell is no number."""
    columns = list(table.values())[1:]
    numbers = [[cell for cell in column if isinstance(cell, int)] for column in columns]
    return [sum(each) if len(each) == len(table["Node"]) else "" for each in numbers]


def fibre_table(plan: Plan, names: Mapping[str, str]) -> Table:
    instance = plan.instance
    starts, ends, *figures = zip(*span_use(plan), strict=True)
    table: Table = {"Between": [names[s] for s in starts], "And": [names[e] for e in ends]}
    if instance.span_km:
        table["km"] = [km(metres(length)) for length in instance.span_km]
    titles = ["Wavelengths cw", "Units cw", "Wavelengths ccw", "Units ccw"]
    if instance.duplex:
        titles = ["Wavelengths", "Units each way"]
    return table | dict(zip(titles[:2] if instance.one_way else titles, figures, strict=False))
