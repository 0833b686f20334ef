"""The output folder of a command: an update lands whole, and nothing of value is lost to it."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ringgroom._base.errors import InputError, OutputError
from ringgroom._base.files import StrPath, writing_to
from ringgroom._base.wording import listed
from ringgroom.problem.instance import Instance
from ringgroom.problem.plan import Plan, cost_of
from ringgroom.runs.file_names import INSTANCE, MANIFEST, MARKS, PLAN, REPORTS, is_file_name
from ringgroom.runs.locks import lock_on
from ringgroom.runs.manifest import Entry, ModelSize, measure, measure_all, write_manifest
from ringgroom.runs.overwrite_policy import Change, Held, decide
from ringgroom.runs.transaction import Stage, check_earlier, new_stage, sweep

log = logging.getLogger("ringgroom")


class Update:
    """The files of one update, which have no real names until its block ends."""

    def __init__(self, staging: Path, instance: Instance) -> None:
        self._staging, self._instance = staging, instance
        self._models: dict[str, ModelSize | None] = {}
        self.plan: Plan | None = None
        instance.save(self._add(INSTANCE))

    def file(self, name: str) -> Path:
        """Where to write the file `name`. If nothing is written there, it is left out."""
        if not is_file_name(name) or name.casefold() in MARKS:
            raise ValueError(f"{name!r} cannot be the name of a file in a run")
        return self._add(name)

    def describe(
        self, name: str, *, formulation: str, rows: int, columns: int, nonzeros: int
    ) -> None:
        """Record that the file `name` is a model of this size."""
        self.file(name)
        self._models[name] = ModelSize(formulation, int(rows), int(columns), int(nonzeros))

    def set_plan(self, plan: Plan) -> None:
        if plan.instance != self._instance:
            raise ValueError("the plan is not of this folder's instance")
        plan.save(self._add(PLAN))
        self.plan = plan

    def entries(self) -> dict[str, Entry]:
        names = [name for name in self._models if (self._staging / name).is_file()]
        measured = measure_all([self._staging / name for name in names])
        return {
            name: replace(entry, model=self._models[name])
            for name, entry in zip(names, measured, strict=True)
        }

    def _add(self, name: str) -> Path:
        self._models.setdefault(name, None)
        return self._staging / name


class RunFolder:
    """The folder `path`, as the home of a run of `instance`.

    `inputs` are the files that the command read. A model or a solution among them belongs to this
    run, so it stays where it is.
    """

    def __init__(self, path: StrPath, instance: Instance, inputs: Iterable[StrPath] = ()) -> None:
        self.path, self.instance = Path(path), instance
        self._inputs = [Path(each) for each in inputs]
        self._own_plan: Entry | None = None  # what this command last wrote, and so may replace

    def would_gain(self, plan: Plan) -> bool:
        """False if an earlier command left a plan of this instance that is as good."""
        with suppress(InputError):
            held = Held(self.path)
            if held.is_intact(PLAN) and held.plan and not held.matches(PLAN, self._own_plan):
                return held.plan.instance != plan.instance or cost_of(plan) < cost_of(held.plan)
        return True

    def check_writable(self) -> None:
        """Raise now what an update would raise later, as far as that can be known."""
        with self._staged() as stage:
            self.instance.save(stage.files / INSTANCE)

    @contextmanager
    def update(self) -> Iterator[Update]:
        """Files written in the block take their real names together, if it ends with no error."""
        with self._staged() as stage:
            update = Update(stage.files, self.instance)
            yield update
            new = update.entries()  # hashing takes time, so others need not wait for it
            with self._locked():
                self._commit(stage, new, update.plan)

    @contextmanager
    def _staged(self) -> Iterator[Stage]:
        with writing_to(self.path), ExitStack() as stack:
            if self.path.exists() and not self.path.is_dir():
                raise OutputError(f"{self.path}: cannot be written: it is a file, not a folder")
            self.path.mkdir(parents=True, exist_ok=True)
            with self._locked():
                Held(self.path)  # refuses the manifest of a later release
                self._check_room([*MARKS, *REPORTS])
                check_earlier(self.path)
                stage = stack.enter_context(new_stage(self.path))
            try:
                yield stage
            except OutputError as error:  # the user knows a file by its real name
                raise OutputError(str(error).replace(str(stage.files), str(self.path))) from None

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with lock_on(self.path / ".ringgroom-lock"):
            sweep(self.path)
            yield

    def _commit(self, stage: Stage, new: dict[str, Entry], plan: Plan | None) -> None:
        held = Held(self.path)
        held.is_provisional = held.matches(PLAN, self._own_plan)
        change = decide(held, self.instance, plan, new, self._inputs_here())
        self._check_room([*new, *change.remove])
        for name, entry in new.items():
            if not entry.model and entry.same_bytes(old := held.entries.get(name)):
                new[name] = old or entry  # a copy of a model is still that model
        write_manifest(stage.files, change.carried | new)
        if change.keep:
            kept = stage.set_aside(change.keep, lambda path: _make_run(path, held, change))
            log.warning(
                "The folder %s held %s; see %s", self.path, " and ".join(change.reasons), kept
            )
        stage.publish(new, change.remove)
        self._own_plan = new.get(PLAN, self._own_plan)
        if change.missing:
            log.warning(
                "Missing from %s, and no longer in its manifest: %s",
                self.path,
                listed(sorted(change.missing)),
            )

    def _inputs_here(self) -> set[str]:
        names = set()
        for path in self._inputs:
            with suppress(OSError):
                if path.samefile(self.path / path.name):
                    names.add(path.name)
        return names

    def _check_room(self, names: Iterable[str]) -> None:
        for path in (self.path / name for name in names):
            if path.exists() and not (path.is_file() or path.is_symlink()):
                raise OutputError(f"{path}: cannot be written: a folder or a device has this name")


def _make_run(kept: Path, held: Held, change: Change) -> None:
    """Give the files in `kept` their instance and a manifest, with the checksums on record."""
    if MANIFEST in change.keep:  # a damaged one, or another program's, has taken the name
        return
    instance = held.plan.instance if PLAN in change.keep and held.plan else held.instance
    if instance and INSTANCE not in change.keep:
        instance.save(kept / INSTANCE)
    plain = (path for path in kept.iterdir() if not path.is_symlink())
    recorded = {name: held.entries[name] for name in change.keep & held.entries.keys()}
    entries = {path.name: measure(path) for path in plain if path.name not in recorded} | recorded
    if entries:
        write_manifest(kept, entries)
