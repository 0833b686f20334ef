"""What the page and the terminal both say about a result, worded once."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from ringgroom._base.wording import counted
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import COUNTING, Claim, Plan
from ringgroom.reports.typography import duration, number, printable

Facts = list[tuple[str, str]]

_PROVERS = {
    "arithmetic": "ringgroom, by {} in exact arithmetic",
    "solver": "{}, which ringgroom ran",
    "file": "{}, as its solution file states; a short search of ours found no better plan",
}


def setting(instance: Instance) -> str:
    demands = counted(int((instance.demands > 0).sum()), "demand")
    return (
        f"{instance.n} nodes, {demands}, {counted(instance.total_demand, 'unit')} in all; "
        f"W = {instance.wavelengths:,}, C = {instance.capacity:,}, alpha = {number(instance.alpha or 0)}"
    )


def verdict(plan: Plan) -> str:
    """What the status means."""
    if plan.status == "optimal":
        return "proved: no plan costs less"
    if plan.status == "infeasible":
        there = counted(plan.instance.wavelengths, "wavelength")
        return f"proved: no plan {f'fits in {there}' if plan.shortage else 'keeps to the rules'}"
    if plan.status == "unknown":
        return "stopped with no plan, and no proof that there is none"
    if not plan.gap:
        return "a valid plan, not proved to be the best"
    room = float(Decimal(str(plan.objective)) - Decimal(str(plan.bound)))
    return f"a valid plan; a better one could save at most {number(room)}"


def priced(amount: int | None, price: Fraction) -> str:
    """A term of equation (3), as "amount x price = cost"."""
    amount = amount or 0
    return f"{amount:,} x {number(float(price))} = {number(float(amount * price))}"


def provenance(plan: Plan) -> Facts:
    """How the result was found, what the solver said, and what was checked here."""
    start = {True: "given", False: "none", None: None}[plan.start]
    phases = (f"{phase} {duration(time)}" for phase, time in plan.timings.items())
    facts = [
        ("Method", "the default method" if plan.method == "staged" else plan.method),
        ("Formulation", plan.formulation),
        ("Solver", " ".join(filter(None, (plan.solver, plan.solver_version)))),
        ("MIP start", start),
        ("Time", ", ".join(phases)),
        ("Solver said", plan.claim and _claim(plan.claim)),
        ("Bound by" if plan.status in ("feasible", "unknown") else "Proved by", _prover(plan)),
        ("Checked", _checked(plan)),
        ("Not rechecked", _taken_on_trust(plan)),
    ]
    return [(label, printable(text)) for label, text in facts if text]


def shortage(plan: Plan, name: Callable[[str], str]) -> list[str]:
    """Why the traffic does not fit and what would help, with each node written by `name`."""
    if plan.shortage is None:
        return []
    instance, least, cut = plan.instance, plan.shortage.least_wavelengths, plan.shortage.cut
    remedy = (
        f"The traffic needs at least {least:,} wavelengths on each fibre, "
        f"and the ring has {instance.wavelengths:,}."
    )
    if cut is None:
        return [
            remedy,
            "However the traffic is split between the two directions, a fibre overflows.",
        ]
    spans = " and ".join(f"{name(start)} - {name(end)}" for start, end in cut.spans)
    return [
        remedy,
        f"The bottleneck is the spans {spans}.",
        f"{cut.traffic:,} units must cross them from {', '.join(map(name, cut.nodes))} "
        "to the rest of the ring.",
        f"They carry at most {cut.capacity:,} that way ({len(cut.spans)} fibres x "
        f"{counted(instance.wavelengths, 'wavelength')} x {counted(instance.capacity, 'unit')}), "
        f"which is {cut.traffic - cut.capacity:,} too few.",
    ]


def next_steps(plan: Plan) -> list[str]:
    """What to try when there is no plan."""
    if plan.status == "infeasible":
        return ["Add wavelengths, raise their capacity, or carry less traffic."]
    if plan.status == "unknown":
        bound = [] if plan.bound is None else [f"No plan costs less than {number(plan.bound)}."]
        return ["A plan may still exist. Allow more time, or more wavelengths.", *bound]
    return []


def _claim(claim: Claim) -> str:
    figures = (("objective", claim.objective), ("bound", claim.bound))
    stated = (f"{what} {number(value)}" for what, value in figures if value is not None)
    return ", ".join([claim.status, *stated])


def _prover(plan: Plan) -> str | None:
    return _PROVERS[plan.proof.origin].format(plan.proof.by) if plan.proof else None


def _checked(plan: Plan) -> str | None:
    if plan.objective is not None:
        bound = ", the bound" if plan.proof == COUNTING else ""
        return f"wavelength clashes, capacity, routes, every demand, the objective{bound}"
    if plan.shortage and plan.shortage.cut:
        return "the traffic and the capacity of the bottleneck"
    return None


def _taken_on_trust(plan: Plan) -> str | None:
    """What the verifier cannot check again."""
    if plan.shortage:
        return "the least number of wavelengths, which comes from the solve"
    if plan.bound is None or plan.proof == COUNTING:
        return None
    return "the bound, which comes from the solve"
