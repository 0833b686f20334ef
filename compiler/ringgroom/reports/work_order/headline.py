"""The first words of the report: what to buy, and what that saves."""

from collections.abc import Iterator, Sequence

from ringgroom._base.wording import counted
from ringgroom.problem.plan import Plan
from ringgroom.reports.baselines import Baseline, LeftOut, saving
from ringgroom.reports.growth import growth
from ringgroom.reports.rule_wording import lightpaths
from ringgroom.reports.scale import Scale
from ringgroom.reports.typography import money, percent
from ringgroom.reports.work_order.materials import purchase

_MEANING = {"transparent": "switches nothing", "opaque": "switches at every site"}


def headline(plan: Plan, baselines: Sequence[Baseline | LeftOut]) -> list[str]:
    """One sentence, and then those that explain it."""
    instance, new = plan.instance, purchase(plan)
    count, switched, more = sum(new.transceivers), sum(new.switched), bool(instance.existing)
    items = [counted(count, "more " * more + "transceiver")] * bool(count)
    items += [f"{'more ' * more}switching for {Scale.of(instance).text(switched)}"] * bool(switched)
    price = f", at a cost of {money(instance.cost(count, switched))}" * bool(instance.prices)
    lead = f"Buy {' and '.join(items)}{price}." if items else "There is nothing to buy."
    return [lead, *_growth(plan), *_savings(plan, baselines), *_unpaired(plan)]


def _growth(plan: Plan) -> Iterator[str]:
    if grown := growth(plan):
        added, kept = (lightpaths(plan.instance, part.lightpaths) for part in grown[1::-1])
        yield f"The plan keeps {kept} and adds {added}."


def _savings(plan: Plan, baselines: Sequence[Baseline | LeftOut]) -> Iterator[str]:
    instance = plan.instance
    for way in () if instance.existing or not plan.lightpaths else baselines:
        other = f"the {way.name} plan, which {_MEANING[way.name]}"
        if isinstance(way, LeftOut):
            yield f"No saving is given against {other}: {way.reason}."
            continue
        saved = saving(plan, way)
        sizes = [money(abs(saved))] * bool(instance.prices or not way.cost)
        sizes += [percent(abs(saved) / way.cost)] if way.cost else []
        size = f"{sizes[0]} ({sizes[1]})" if sizes[1:] else sizes[0]
        change = f"{size} {'less' if saved > 0 else 'more'} than" if saved else "the same as"
        there = counted(instance.wavelengths, "wavelength")
        unfit = f" That one would not fit in {there}." * (way.least > instance.wavelengths)
        needs = counted(way.lightpaths, "transceiver" if instance.duplex else "lightpath")
        yield f"This costs {change} {other} and needs {needs}.{unfit}"


def _unpaired(plan: Plan) -> Iterator[str]:
    new, instance = purchase(plan), plan.instance
    if extra := sum(new.transceivers) - new.lightpaths:
        price = f" ({money(instance.cost(abs(extra), 0))})" * bool(instance.prices)
        yield (
            f"The costs compared here count one transceiver for each of the "
            f"{counted(new.lightpaths, 'new ' * bool(instance.existing) + 'lightpath')}. The sites "
            f"need {abs(extra):,} {'more' if extra > 0 else 'fewer'}{price}, as some send and "
            "receive unequal numbers."
        )
