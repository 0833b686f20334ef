"""The commands that write an instance, or a workbook for one."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import ringgroom
from ringgroom._base.errors import InputError
from ringgroom._base.files import read_bytes, writing_to
from ringgroom._base.limits import MAX_INPUT_BYTES
from ringgroom.cli import options
from ringgroom.cli.options import (
    AsJson,
    Input,
    Overrides,
    Target,
    argument,
    grouped,
    option,
    switch,
)
from ringgroom.cli.output import say, show_json

if TYPE_CHECKING:
    from ringgroom import Instance


@grouped
def generate(
    nodes: Annotated[int, option("N", "Nodes on the ring.")],
    out: Target,
    fields: Annotated[options.Keywords, options.field_members(options.PLAIN_SETTINGS)],
    rules: Annotated[options.Keywords, options.rule_members()],
    tmax: Annotated[int, option("T", "The largest demand, in units.")] = 20,
    seed: Annotated[int, option("S", "The same seed gives the same traffic.")] = 0,
    pattern: Annotated[str, option("NAME", f"The traffic is {options.PATTERNS}.")] = "uniform",
    symmetric: Annotated[bool, switch("--symmetric", "The same traffic both ways.")] = False,
    as_json: AsJson = False,
) -> None:
    """Write a ring with random traffic, as instance JSON."""
    instance = ringgroom.generate(
        nodes, tmax, seed, pattern=pattern, symmetric=symmetric, **fields | rules
    )
    if "wavelengths" not in fields and not rules:  # with rules, the library has said it
        say(f"Assumed --wavelengths {instance.wavelengths} (enough for a transparent plan).")
    _save(instance, out, as_json)


@grouped
def convert(source: Input, out: Target, overrides: Overrides, as_json: AsJson = False) -> None:
    """Write any input as instance JSON, with traffic in whole units."""
    _save(ringgroom.read_instance(source, **overrides), out, as_json)


def template(
    file: Annotated[
        Path | None, argument("[FILE]", "The file to write. [default: ring.xlsx]")
    ] = None,
    out: Annotated[Path | None, option("FILE", "The same as FILE.", "-o", "--out")] = None,
) -> None:
    """Write an example workbook to fill in, with a ring's sites, services and settings."""
    from ringgroom.api.instances import write_template

    if file and out:
        raise InputError("give FILE or -o, not both")
    path = file or out or Path("ring.xlsx")
    write_template(path)
    say(f"Wrote {path}. Fill in your own ring, or try it as it is with `ringgroom solve`.")


def _save(instance: "Instance", out: Path, as_json: bool) -> None:
    _refuse_to_replace_other_files(out)
    instance.save(out)
    cost = "prices in money" if instance.prices else f"alpha = {instance.alpha}"
    say(
        f"Wrote {out}: {instance.n} nodes, {instance.total_demand:,} units; "
        f"W = {instance.wavelengths}, C = {instance.capacity}, {cost}."
    )
    if as_json:
        show_json(instance.to_json())


def _refuse_to_replace_other_files(out: Path) -> None:
    from ringgroom._base.documents import parse_document
    from ringgroom.problem.instance import FORMAT

    if str(out) == "-":
        raise InputError("-o takes a file name; --json prints the instance on standard output")
    with writing_to(out):
        if not out.is_file() or not out.stat().st_size:
            return
    with suppress(InputError):
        if parse_document(read_bytes(out, MAX_INPUT_BYTES), "").get("format") == FORMAT:
            return
    raise InputError(f"{out} exists, and is not an instance file; choose another name")
