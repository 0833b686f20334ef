"""Tables for a terminal."""

from collections.abc import Container, Iterable, Sequence


def text_table(
    header: Sequence[str],
    rows: Iterable[Iterable[object]],
    *,
    left: Container[str],
    ruled: bool = False,
) -> str:
    """The columns headed as in `left` are aligned to the left, and the others to the right."""
    from tabulate import tabulate  # slow to import, and most commands print no table

    return tabulate(
        [[str(cell) for cell in row] for row in rows],
        header,
        "simple" if ruled else "plain",
        colalign=["left" if heading in left else "right" for heading in header],
        disable_numparse=True,  # a node may be named 007 or 1e3
        preserve_whitespace=True,
    )
