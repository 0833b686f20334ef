"""Decides what an update replaces, what it removes, and what it must first set aside."""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ringgroom._base.documents import parse_document
from ringgroom._base.errors import InputError, VerificationError
from ringgroom._base.wording import listed
from ringgroom.problem.instance import Instance, differences, stored_instance
from ringgroom.problem.plan import Plan, parse_plan
from ringgroom.runs.file_names import INSTANCE, MANIFEST, PLAN, goes_with_plan, is_model
from ringgroom.runs.manifest import Entry, LaterManifestError, measure, parse_manifest
from ringgroom.runs.storage import FolderSource
from ringgroom.runs.stored_run import read_whole


class Held:
    """What a folder holds before an update. Whatever cannot be read counts as unknown."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.entries: dict[str, Entry] = {}
        self.is_provisional = False  # whether the plan is one that this very command saved
        self._measured: dict[str, Entry] = {}
        try:
            self.entries = parse_manifest(self._read(MANIFEST), str(path / MANIFEST))
        except LaterManifestError:
            raise
        except (InputError, VerificationError):
            pass  # there is none, it is damaged, or it is another program's

    def has(self, name: str) -> bool:
        return os.path.lexists(self.path / name)

    def is_plain(self, name: str) -> bool:
        return (self.path / name).is_file() and not (self.path / name).is_symlink()

    def matches(self, name: str, entry: Entry | None) -> bool:
        path = self.path / name
        with suppress(OSError):
            if entry and self.is_plain(name) and path.stat().st_size == entry.size:
                if name not in self._measured:
                    self._measured[name] = measure(path)
                return entry.same_bytes(self._measured[name])
        return False

    def is_intact(self, name: str) -> bool:
        return self.matches(name, self.entries.get(name))

    @cached_property
    def plan(self) -> Plan | None:
        with suppress(InputError, VerificationError):
            return parse_plan(self._read(PLAN), PLAN)
        return None

    @cached_property
    def instance(self) -> Instance | None:
        """What the files were made for. An instance.json that was edited since does not tell."""
        if not self.is_intact(INSTANCE) and self.plan:
            return self.plan.instance
        if self.is_intact(INSTANCE) or not self.entries:
            with suppress(InputError, VerificationError):
                return stored_instance(parse_document(self._read(INSTANCE), INSTANCE), INSTANCE)
        return None

    def _read(self, name: str) -> bytes:
        return read_whole(FolderSource(self.path), name, str(self.path))


@dataclass
class Change:
    """`keep` goes to `earlier/` for `reasons`. `carried` stays in the manifest, untouched."""

    keep: set[str] = field(default_factory=set)
    reasons: list[str] = field(default_factory=list)
    remove: set[str] = field(default_factory=set)
    carried: dict[str, Entry] = field(default_factory=dict)
    missing: set[str] = field(default_factory=set)


def decide(
    held: Held,
    instance: Instance,
    plan: Plan | None,
    new: Mapping[str, Entry],
    read: Collection[str],
) -> Change:
    """What to do so that the folder can take the files `new`. The command has read `read`."""
    if not held.entries:
        change = _without_manifest(held, instance, new, read)
    elif new[INSTANCE].same_bytes(held.entries.get(INSTANCE)) or held.instance == instance:
        change = _same_instance(held, plan, new, read)
    else:
        run = set(filter(held.has, held.entries))
        change = Change(set(run), [f"a run of another instance{_unlike(held, instance)}"], run)
    own = {
        name
        for name in {*new, *change.remove} - change.keep
        if held.has(name) and not held.is_intact(name) and not held.matches(name, new.get(name))
    }
    if not held.entries and held.has(MANIFEST):
        own.add(MANIFEST)
    if own:
        change.keep |= own
        change.reasons.append(f"your own or edited files ({listed(sorted(own))})")
    change.remove -= new.keys()
    return change


def _without_manifest(
    held: Held, instance: Instance, new: Mapping[str, Entry], read: Collection[str]
) -> Change:
    names = [child.name for child in held.path.iterdir() if not child.is_dir()]
    strays = {
        name
        for name in names
        if (name == PLAN or (is_model(name) and name not in read))
        and not held.matches(name, new.get(name))
    }
    if not strays:
        return Change()
    reason = f"{listed(sorted(strays))} with no manifest{_unlike(held, instance)}"
    if PLAN in strays:
        # With no manifest to tell, a solution file may be the user's own.
        strays.update(n for n in names if goes_with_plan(n) and not n.startswith("solution."))
    run = strays | ({INSTANCE} if held.has(INSTANCE) else set())
    return Change(set(run), [reason], run)


def _same_instance(
    held: Held, plan: Plan | None, new: Mapping[str, Entry], read: Collection[str]
) -> Change:
    present = set(filter(held.has, held.entries))
    change = Change(missing=held.entries.keys() - present - new.keys())
    carried = present - new.keys()
    if plan and not (held.is_intact(PLAN) and held.matches(PLAN, new[PLAN])):
        old = set(filter(goes_with_plan, present))
        # The solution that the new plan came from stays; if rewritten, as the user's own file.
        sources = {name for name in old - new.keys() if name in read}
        change.remove = old - sources
        carried -= {name for name in old if name not in sources or not held.is_intact(name)}
        if reason := _worth_keeping(held, plan):
            change.keep = change.remove | {PLAN}
            change.reasons.append(reason)
    change.carried = {name: held.entries[name] for name in carried}
    return change


def _worth_keeping(held: Held, plan: Plan) -> str | None:
    """Why the folder's plan must not be lost to `plan`."""
    if held.is_provisional:
        return None
    if held.plan is None:  # if it is intact, a later release wrote it
        return "a plan that this release cannot read" if held.is_intact(PLAN) else None
    old = held.plan
    if old.instance != plan.instance:
        return None
    if why := _better(old, plan):
        return f"a better plan ({why})"
    # Whatever it costs, someone may be building it already.
    if old.lightpaths and (old.lightpaths, old.routes) != (plan.lightpaths, plan.routes):
        return (
            f"another plan (objective {_number(old.objective)} against {_number(plan.objective)})"
        )
    return None


def _better(old: Plan, new: Plan) -> str | None:
    """In what the old plan is better than the new, if in anything."""
    if old.objective is not None and (new.objective is None or old.objective < new.objective):
        return f"objective {_number(old.objective)} against {_number(new.objective)}"
    if old.status in ("optimal", "infeasible") and new.status != old.status:
        return f"proved {old.status}"
    if old.bound is None or new.status == "infeasible":
        return None
    if new.bound is None or old.bound > new.bound:
        return f"bound {_number(old.bound)} against {_number(new.bound)}"
    return None


def _number(value: float | None) -> str:
    return "none" if value is None else f"{value:.10g}"


def _unlike(held: Held, instance: Instance) -> str:
    different = differences(held.instance, instance) if held.instance else ""
    return f" (it has {different})" if different else ""
