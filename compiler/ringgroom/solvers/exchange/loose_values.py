"""Names and values wherever they stand: in a spreadsheet's file, or in the text of a message.

No status and no bound is read from such text, so it never proves anything.
"""

import html
import re

import numpy as np

from ringgroom._base.errors import InputError
from ringgroom._base.wording import excerpt
from ringgroom.milp.model import CONSTANT_PREFIX
from ringgroom.milp.solution import Solution
from ringgroom.solvers.exchange.answer import UNNAMED, Answer
from ringgroom.solvers.exchange.solution_text import SolutionText, as_number, checked_names
from ringgroom.solvers.exchange.value_table import as_pairs

_QUOTES = "\"'`“”„‘’"
_NAME = r"(?<![\w.@])[A-Za-z]\w{0,39}+(?:[\[(]\w[\w, \[\]]{0,20}[\])])?+"
_GAP = rf"[ \t{_QUOTES}]*+"
_PLAIN = r"[-+]?(?:\d++\.?\d*+|\.\d++)"
_LOCAL = r"[-+]?\d++(?:[.,'’]\d++)*+\.?+"  # with a decimal comma, or its thousands marked
_SPACED = r"[-+]?\d{1,3}(?: \d{3})++(?:[.,]\d++)?+"
_POWER = r"(?:[eE][-+]?\d++)?+"
_SIGN = rf"(?:[\s{_QUOTES}:]|=>?|->)"
_CALL = r"np\.\w{1,9}\("  # as numpy shows its numbers
_LEADS = (  # what may stand between a name and its value, and the numbers that may then follow
    (r'",?\s*+(?:index="\d++"\s++)?"?(?:X|value)"?\s*+[:=]\s*+"?', _PLAIN),  # JSON or XML
    (rf"{_GAP},[ \t]*+(?:{_CALL})?+", _PLAIN),
    (rf"{_GAP}[,;|]{_GAP}(?:={_GAP})?", f"(?:{_SPACED}|{_LOCAL}|{_PLAIN})"),
    (rf"{_SIGN}++(?:\(?(?:[Vv]alue|is){_SIGN}++|{_CALL})?+", f"(?:{_LOCAL}|{_PLAIN})"),
)
_VALUE = "|".join(f"{lead}({number}{_POWER})" for lead, number in _LEADS)
# A column's name that is alone on its line but for one word or cell should have had a value.
_NO_VALUE = rf'(?:[{_QUOTES} \t,;=]*+[^\s,;]*+[ \t,;]*+|"?[,;\t](?! )[^\n_]{{1,40}}+)$'
_PAIR = re.compile(rf"({_NAME})(?:(?:{_VALUE})(?![\w%]|\.\d)|(?={_NO_VALUE}))", re.M | re.A)
_FRESH = ("\n", '\n"')
_OURS = re.compile(rf"[a-z_]+_\d+_\d\w*|{CONSTANT_PREFIX}\w+")
_COLUMN_LIKE = re.compile(r"[_\[(]\d|^[A-Za-z]{1,4}\d+$")
# Solvers list the columns again after these, with other numbers.
_PAST_THE_VALUES = re.compile("Actual values of the constraints|# Dual solution values")
_DRESS = {  # what a mail program, a web page or Markdown adds, and what it stands for
    r"[*\u200b-\u200f\u2060\xad]|\\(?=_)": "",
    r"[^\S\n\t ]|\ufffd": " ",
    "−": "-",
    "[→⇒]": "=",
    "[│┃║┆]": "|",
    r"(?m)^[ >]+": "",  # a tab there may stand for an empty cell
    r"such\s+as\s+.b_1_2\s+1": "",  # the example in our own note, quoted back
}
_HTML = re.compile(r"</(td|p|div|pre|html)>|<br\b", re.I)
_TAG = r"</?[A-Za-z][^<>]*+>"


def read_loosely(text: SolutionText) -> Answer | None:
    """None if the text has next to nothing that could be a column and its value."""
    content = as_pairs(_plain(text.data.decode(errors="replace")), str(text.path))
    content = re.sub(r"(?m)^[ \t>]+", "", content)
    names, words = [], []
    for pair in _PAIR.finditer(content):
        name, start = pair[1], pair.start()
        if pair.lastindex and pair.lastindex > 1:
            names.append(name)
            words.append(re.sub("[ '’]", "", pair[pair.lastindex]))
        elif _OURS.fullmatch(name) and f"\n{content[max(start - 2, 0) : start]}".endswith(_FRESH):
            line, found = content.count("\n", 0, start) + 1, content[start:].partition("\n")[0]
            cause = f"{name} has no number, so the file is cut short or damaged: {excerpt(found)}"
            raise InputError(f"{text.path}, line {line}: {cause}")
    listed = [word for name, word in zip(names, words, strict=True) if _COLUMN_LIKE.search(name)]
    if len(listed) < 3:
        return None
    spelling = str.maketrans({mark: _meaning(mark, listed) for mark in ".,"})
    values = np.array([as_number(word.translate(spelling).encode()) for word in words])
    kept = np.isfinite(values)  # a date or a telephone number is none
    names = [name for name, keep in zip(names, kept, strict=True) if keep]
    values = values[kept]
    solution = Solution(checked_names(text, names, values), values, sparse=True, amid_text=True)
    return Answer(UNNAMED, "no status stated", solution)


def _plain(content: str) -> str:
    content = _PAST_THE_VALUES.split(content, maxsplit=1)[0]
    if _HTML.search(content):
        content = re.sub(r"(?i)</t[dh]>\s*+", "\t", content)
        content = re.sub(r"(?i)<br\b[^<>]*+>|</(tr|p|div)>", "\n", content)
        content = html.unescape(re.sub(_TAG, "", content))
    for dress, meaning in _DRESS.items():
        content = re.sub(dress, meaning, content)
    return content


def _meaning(mark: str, words: list[str]) -> str:
    """Whether a point or a comma is the decimal mark, ".", or only groups thousands, "".

    A list that is printed to three decimals has them in every number, except perhaps 0.
    """
    grouped = re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([^\d{mark}eE]\d*)?")
    marked = [word for word in words if mark in word]
    has_bare = any(mark not in word and word.strip("-0") for word in words)
    return "" if marked and has_bare and all(map(grouped.fullmatch, marked)) else "."
