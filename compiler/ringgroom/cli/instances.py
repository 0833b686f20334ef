"""The commands that write an instance."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import ringgroom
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
    instance.save(out)
    say(
        f"Wrote {out}: {instance.n} nodes, {instance.total_demand:,} units; "
        f"W = {instance.wavelengths}, C = {instance.capacity}, alpha = {instance.alpha}."
    )
    if as_json:
        show_json(instance.to_json())
