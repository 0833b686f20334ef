"""The independent check of a plan.

It is plain Python, and shares no code with the formulations, not even
the geometry, so that a fault in one cannot hide in the other.
"""

from ringgroom._base.errors import VerificationError
from ringgroom._base.wording import with_details
from ringgroom.problem.plan import Plan
from ringgroom.verifier.claims import counting, emptiness, proof, shortage, totals
from ringgroom.verifier.network import clashes, connections, deliveries, loads, references
from ringgroom.verifier.rule_checks import rules

_OF_A_PLAN = (clashes, loads, connections, deliveries, rules, totals, proof, counting, shortage)
_OF_NO_PLAN = (emptiness, counting, shortage)


def violations(plan: Plan) -> list[str]:
    """Everything that is wrong with a plan, each as "kind: what and where"."""
    has_plan = plan.status not in ("infeasible", "unknown")
    if has_plan and (unknown := [*references(plan)]):
        return unknown
    return [found for check in (_OF_A_PLAN if has_plan else _OF_NO_PLAN) for found in check(plan)]


def verified(plan: Plan, place: str = "the plan") -> Plan:
    """The plan itself, if nothing is wrong with it."""
    if found := violations(plan):
        raise VerificationError(with_details(f"{place} fails its check:", found))
    return plan
