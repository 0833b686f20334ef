"""Bit rates as people write them: 10G, 2,5 Gbit/s, 10GE, STM-16, OC-192, ODU2."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

YEAR = re.compile(r"(?<!\d)(?:199\d|20(?:0[1-9]|[1-3]\d|4[0-5]))(?!\d)")  # 2000 and 2048 are rates
_PREFIXES = {prefix: Fraction(1000) ** (k - 3) for k, prefix in enumerate(["", *"kmgt"])}
_PER_SECOND = r"(?:ps|[ _]?(?:/|per|_) ?s(?:ec(?:ond)?)?)"
_MEASURE = re.compile(
    rf"(?<![^\W\d_])(?!(?-i:[kKMGT]B(?:/s|ps|\b(?!/S))))"  # a capital B is a byte
    rf"(?:([kmgt])(?:ilo|ega|iga|era)?b(?:its?)?{_PER_SECOND}?|b(?:its?)?{_PER_SECOND})(?![^\W_])",
    re.IGNORECASE,
)
_OTHER_MEASURE = re.compile(
    r"\b(?:[kKMGT]i?B(?:/s|ps)|(?i:erlangs?|[kmgt]?bytes?(?:/s)?)|[^\W\d_]{1,6}/[s\u0441])\b"
    r"|(?<=[(\[])[MGT](?=[)\]])"
)
_OC = Fraction("0.05184")
# An OTN container counts as the tributary slots of 1.25 Gb/s that it fills, without its overhead.
_OTN = {"0": "1.25", "1": "2.5", "2": "10", "2e": "10", "3": "40", "4": "100"}
_FIBRE_CHANNEL = {1: "1.0625", 2: "2.125", 4: "4.25", 8: "8.5", 10: "10", 16: "14.025", 32: "28.05"}
_NAMED = {
    name: Fraction(gbps)
    for names, gbps in [
        ("ge gbe gige gigabitethernet", "1"),
        ("fe fastethernet", "0.1"),
        ("t1 ds1", "0.001544"),
        ("e1", "0.002048"),
        ("e3", "0.034368"),
        ("t3 ds3", "0.044736"),
        *((f"odu{k} otu{k}", gbps) for k, gbps in _OTN.items()),
        *((f"oduc{n} otuc{n}", str(100 * n)) for n in range(1, 17)),
        *((f"{n}gfc fc{n}g fc{n}00", gbps) for n, gbps in _FIBRE_CHANNEL.items()),
        *((f"oc{n} oc{n}c sts{n} sts{n}c", str(n * _OC)) for n in (1, 3, 12, 24, 48, 192, 768)),
        *((f"stm{n} stm{n}c", str(3 * n * _OC)) for n in (1, 4, 16, 64, 256)),
    ]
    for name in names.split()
}
_USUAL = {*map(float, _NAMED.values()), 0.01, 25, 50, 200, 400, 800}
_PADDING = re.compile(
    r"(?i)^eth(?:ernet)?[ -]+|(?<!fast)(?<!gigabit)"
    r"(?:[ -]+(?:lan|wan|phy|eth|ethernet|wave|wavelength|otn|sdh|sonet|[selz]r\d?))+$"
)
_SIZED = re.compile(r"(\d(?:[\d.,' ]*\d)?)[ -]?(\D.*)")
_MENTION = re.compile(
    r"(?i)(?<![^\W_])(?:\d+x)?(?:\d+(?:[.,]\d+)? ?(?:g(?:b?e|fc)?|(?-i:M)|[kmgt]b(?:ps|(?:it)?/s))"
    r"|(?:stm|oc|odu|otu)[ -]?\d+[ce]?|gbe|gige)(?![^\W_])"
)


class Rate(NamedTuple):
    """So many circuits, each of `number` times `size` Gb/s. The number is still as written."""

    circuits: int
    number: str
    size: Fraction

    @property
    def gbps(self) -> Fraction | None:
        """None if a mark in the number could be a thousands separator."""
        plain = re.fullmatch(r"(?![1-9]\d{0,2}[.,]\d{3}$)\d+(?:[.,]\d+)?", self.number)
        return Fraction(self.number.replace(",", ".")) * self.size if plain else None


def parse_rate(text: str) -> Rate | None:
    if len(text) > 40:
        return None
    text = _PADDING.sub("", " ".join(unicodedata.normalize("NFKC", text).split()))
    circuits = 1
    if several := re.fullmatch(r"(\d+) ?[xX\u00d7*] ?(.+)", text):
        circuits, text = int(several[1]), several[2]
    elif several := re.fullmatch(r"(.*[^\d ].*?) ?[xX\u00d7*] ?(\d+)", text):
        circuits, text = int(several[2]), several[1]
    text = text.rstrip()
    if size := _NAMED.get(re.sub(r"[ _\u2010-\u2013-]", "", text).casefold()):
        return Rate(circuits, "1", size)
    if sized := _SIZED.fullmatch(text):
        ethernet = re.fullmatch(r"(?i)g(?:b?e|ige?|base\S*)", sized[2])
        if size := Fraction(1) if ethernet else size_of(sized[2]):
            return Rate(circuits, sized[1], size)
    return None


def size_of(measure: str) -> Fraction | None:
    """So many Gb/s is one Mbps, one GBITPERSEC or one G. None if it is no bit rate."""
    if measure in ("G", "g", "M", "T"):
        return _PREFIXES[measure.lower()]
    match = _MEASURE.fullmatch(measure.strip("()[] "))
    return _PREFIXES[(match[1] or "").lower()] if match else None


def measure_in(text: str) -> str | None:
    """The one measure that a heading or a title names. "Units of 155 Mb/s" names none."""
    text = YEAR.sub("", re.sub(r"(?<=[a-z])(?=[KMGT]b)", " ", text[:300]))
    found = {
        f"{(match[1] or '').upper().replace('K', 'k')}b/s"
        for match in _MEASURE.finditer(text)
        if not text[: match.start()].rstrip()[-1:].isdigit()
    }
    return found.pop() if len(found) == 1 else None


def counted_in(text: str) -> str | None:
    """The rate that numbers are multiples of, as in "units of 155 Mb/s"."""
    found = re.search(r"(?i)\b(?:units|multiples) of (.+?)\W*$", text[:300])
    return found[1] if found and gbps_of(found[1]) else None


def other_measure_in(text: str) -> str | None:
    """Bytes, erlangs, or a bit rate in another script, which must not pass for Gb/s."""
    found = _OTHER_MEASURE.search(text[:300])
    return found[0] if found else None


def gbps_of(measure: str) -> Fraction | None:
    """So many Gb/s is one Mb/s, or one STM-1."""
    rate = parse_rate(measure)
    return rate.gbps if rate and rate.circuits == 1 else size_of(measure)


def rates_in(text: str) -> list[str]:
    """The rates among other words, as in "EPL 10G" or "No. of STM-16"."""
    return _MENTION.findall(YEAR.sub("", text[:300]))


def is_usual(gbps: Fraction) -> bool:
    """Whether some standard client signal has about this rate."""
    return any(abs(gbps - usual) <= 0.035 * usual for usual in _USUAL)
