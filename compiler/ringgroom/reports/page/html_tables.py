"""Sentences and rows as HTML. A template would be slow over thousands of rows."""

import re
from collections.abc import Sequence
from decimal import Decimal
from html import escape

from markupsafe import Markup

from ringgroom.reports.typography import money, number, percent
from ringgroom.reports.work_order.sections import Money, Share, Site, Table

_PLAIN_NUMBERS = ("Id", "Lightpath", "Wavelength", "nm")  # these take no separators
_LONG = 24  # characters, past which a cell is running text
_OPTION = re.compile(r"(?<= )--[a-z][a-z-]{1,24}|^--[a-z][a-z-]{1,24}")


def html_text(text: str) -> Markup:
    """No line breaks after the dashes of an option."""
    return Markup(_OPTION.sub(r"<code>\g<0></code>", escape(text)))


def html_rows(table: Table, *, pickable: bool = False) -> Markup:
    """A site's name links to its sheet; in a `pickable` list, the row says which sites it joins."""
    columns, last = [], ""
    for k, (title, cells) in enumerate(table.columns.items()):
        whole = [*cells, *table.total[k : k + 1]]
        cents = any(isinstance(cell, Money) and not cell.is_integer() for cell in {*whole})
        # Two sites may be spelt alike once their control characters are written out.
        keys = [(cell.place,) if isinstance(cell, Site) else cell for cell in whole]
        start = '<td class="num"' if table.numeric[k] else "<td"
        html = {
            key: start + _cell(cell, title in _PLAIN_NUMBERS, cents, linked=not pickable)
            for key, cell in dict(zip(keys, whole, strict=True)).items()
        }
        columns.append([html[key] for key in keys])
    rows = ["".join(cells) for cells in zip(*columns, strict=True)]
    if table.total:
        last = f"<tfoot><tr>{rows.pop()}</tr></tfoot>"
    marks = _marks(table) if pickable else [""] * len(rows)
    body = "".join(f"<tr{mark}>{row}</tr>\n" for mark, row in zip(marks, rows, strict=True))
    return Markup(f"<tbody>\n{body}</tbody>{last}")


def _cell(cell: object, plain: bool, cents: bool, *, linked: bool) -> str:
    """The rest of the tag, and its content."""
    if isinstance(cell, int | Decimal):
        return f">{cell}" if plain else f">{cell:,}"
    if isinstance(cell, Site):
        name = '<bdi title="{0}">{0}</bdi>'.format(escape(cell))
        return f'><a href="#site-{cell.place + 1}">{name}</a>' if linked else f">{name}"
    if isinstance(cell, Share):
        return f' data-value="{cell:.9f}">{escape(percent(cell))}'
    if isinstance(cell, Money):
        return f">{money(cell, cents=cents)}"
    if isinstance(cell, float):
        return f">{number(cell)}"
    return f"{' class=text' * (len(str(cell)) > _LONG)}>{escape(str(cell))}"


def _marks(table: Table) -> Sequence[str]:
    ends = zip(table.columns["From"], table.columns["To"], strict=True)
    copies = table.columns.get("Copy", [""] * table.rows)
    return [
        f' data-ends="{" ".join(str(end.place) for end in pair if isinstance(end, Site))}"'
        + (f' data-copy="{str(copy).split()[1]}"' if copy else "")
        for pair, copy in zip(ends, copies, strict=True)
    ]
