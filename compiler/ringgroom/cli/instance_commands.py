"""The commands that write an instance."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import ringgroom
from ringgroom._base.errors import InputError
from ringgroom._base.files import read_bytes, writing_to
from ringgroom._base.limits import MAX_INPUT_BYTES
from ringgroom.cli.options import AsJson, Input, Overrides, Target, Wavelengths, grouped, option
from ringgroom.cli.output import say, show_json

if TYPE_CHECKING:
    from ringgroom import Instance


def generate(
    nodes: Annotated[int, option(metavar="N", help="Nodes on the ring.")],
    out: Target,
    tmax: Annotated[int, option(metavar="T", help="The largest demand.")] = 20,
    seed: Annotated[int, option(metavar="S", help="The same seed gives the same ring.")] = 0,
    pattern: Annotated[
        str, option(metavar="NAME", help="uniform (the paper's), hub, gravity or distance.")
    ] = "uniform",
    symmetric: Annotated[bool, option("--symmetric", help="The same traffic both ways.")] = False,
    wavelengths: Wavelengths = None,
    capacity: Annotated[int, option(metavar="C", help="Units per wavelength.")] = 16,
    alpha: Annotated[float, option(metavar="A", help="The cost of a lightpath.")] = 0.5,
    name: Annotated[str | None, option(metavar="TEXT", help="The instance's name.")] = None,
    as_json: AsJson = False,
) -> None:
    """Write a random instance."""
    instance = ringgroom.generate(
        nodes,
        tmax,
        seed,
        pattern=pattern,
        symmetric=symmetric,
        wavelengths=wavelengths,
        capacity=capacity,
        alpha=alpha,
        name=name,
    )
    if wavelengths is None:
        say(f"Assumed --wavelengths {instance.wavelengths} (enough to carry all traffic directly).")
    _save(instance, out, as_json)


@grouped
def convert(source: Input, out: Target, overrides: Overrides, as_json: AsJson = False) -> None:
    """Write any supported input as instance JSON."""
    _save(overrides.read(source), out, as_json)


def _save(instance: "Instance", out: Path, as_json: bool) -> None:
    _refuse_to_replace_other_files(out)
    instance.save(out)
    say(
        f"Wrote {out}: {instance.n} nodes, {instance.total_demand:,} units; "
        f"W = {instance.wavelengths}, C = {instance.capacity}, alpha = {instance.alpha}."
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
