"""Where the wavelengths lie on the DWDM grid of ITU-T G.694.1. Frequencies are in whole MHz."""

import re
from typing import Any

from ringgroom._base.errors import InputError
from ringgroom._base.wording import excerpt

THZ, GHZ = 1_000_000, 1_000
ANCHOR = 193_100 * GHZ
DEFAULT_FIRST_CHANNEL, DEFAULT_SPACING = 192.1, 100.0
# The standard gives its grid no ends. These are those of the L and S bands, 1625 and 1460 nm.
LOWEST, HIGHEST = 184_500 * GHZ, 205_300 * GHZ
_RASTER = 6_250  # of the flexible grid, which holds every fixed one
_WIDEST = 1_000 * GHZ
_CHANNEL_0, _LAST_NAMED = 190 * THZ, 72


def channel_name(mhz: int) -> str:
    """C21 is 192.1 THz and H21 is 192.15. Where the trade has no name, it is the frequency."""
    number, rest = divmod(mhz - _CHANNEL_0, 100 * GHZ)
    if 1 <= number <= _LAST_NAMED and rest in (0, 50 * GHZ):
        return f"{'H' if rest else 'C'}{number:02}"
    return str(mhz / THZ)


def channel_thz(value: Any, what: str) -> float:
    """From a channel's name or its frequency."""
    if named := isinstance(value, str) and re.fullmatch(r"(?i)(CH?|H) ?(\d\d?)", value.strip()):
        mhz = _CHANNEL_0 + (100 * int(named[2]) + 50 * (named[1].upper() == "H")) * GHZ
    else:
        mhz = _mhz(value, "THz", THZ)
    if not LOWEST <= mhz <= HIGHEST:
        raise InputError(
            f"{what} should be a channel such as C21, or a frequency from {LOWEST / THZ} to "
            f"{HIGHEST / THZ} THz such as 192.1, not {excerpt(value)}"
        )
    if off := (mhz - ANCHOR) % _RASTER:
        raise InputError(
            f"{what}: {mhz / THZ} THz is not on the ITU grid; the nearest frequencies on it are "
            f"{(mhz - off) / THZ} and {(mhz - off + _RASTER) / THZ}"
        )
    return mhz / THZ


def spacing_ghz(value: Any, what: str) -> float:
    mhz = _mhz(value, "GHz", GHZ)
    if not 0 < mhz <= _WIDEST or mhz % (2 * _RASTER):
        raise InputError(
            f"{what} should be in GHz, and a multiple of 12.5 up to {_WIDEST // GHZ:,}, such as "
            f"50 or 100, not {excerpt(value)}"
        )
    return mhz / GHZ


def _mhz(value: object, unit: str, size: int) -> int:
    """0 if it is no number."""
    text = value if isinstance(value, str) else excerpt(value)
    found = re.fullmatch(rf"(?i)(\d{{1,4}}(?:[.,]\d+)?) ?(?:{unit})?", text.strip())
    return round(float(found[1].replace(",", ".")) * size) if found else 0
