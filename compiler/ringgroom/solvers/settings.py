"""Our settings and the user's options, as the text or the type that a solver takes."""

from collections.abc import Mapping

from ringgroom.solvers.job import Solver

_TRUTH = {"true": "1", "on": "1", "yes": "1", "false": "0", "off": "0", "no": "0"}


def settings_of(
    solver: Solver, ours: Mapping[str, float | None], words: tuple[str, str] = ("0", "1")
) -> dict[str, str]:
    """Ours that are set, and then the user's, which therefore win."""
    settings = {**ours, **solver.options}
    return {key: as_text(value, words) for key, value in settings.items() if value is not None}


def options_file(settings: Mapping[str, str]) -> str:
    """As the programs of HiGHS and SCIP read it."""
    return "".join(f"{option} = {value}\n" for option, value in settings.items())


def as_text(value: str | float | bool, words: tuple[str, str] = ("0", "1")) -> str:
    """A value as a command line gives it. `words` are the solver's false and true."""
    if isinstance(value, bool):
        return words[value]
    return value if isinstance(value, str) else f"{value:.15g}"


def like(current: object, text: str) -> str | float | bool:
    """`text` in the type of a parameter's `current` value. Raises ValueError if it has another."""
    if isinstance(current, str):
        return text
    text = _TRUTH.get(text.lower(), text)
    if isinstance(current, bool):
        if text not in ("0", "1"):
            raise ValueError("it should be true or false")
        return text == "1"
    whole = isinstance(current, int)
    try:
        return int(text) if whole else float(text)
    except ValueError:
        raise ValueError(f"it should be a {'whole number' if whole else 'number'}") from None
