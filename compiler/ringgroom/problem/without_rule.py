"""The same ring and traffic, with some rules left out."""

from collections.abc import Collection
from typing import Any

from ringgroom.problem.existing import keeping_routes


def without_rules(fields: dict[str, Any], rules: Collection[str]) -> dict[str, Any]:
    """The changes to an instance's `fields`. Traffic that loses its protection gets new routes."""
    changes: dict[str, Any] = {}
    if "protected" in rules and fields["protected"] is not None:
        changes["demands"] = fields["demands"] + fields["protected"]
        if fields["existing"]:
            changes["existing"] = keeping_routes(fields["existing"], unprotected=True)
    return changes | dict.fromkeys(rules)
