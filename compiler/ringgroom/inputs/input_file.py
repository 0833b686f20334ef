"""An input file, with the options under which it is read."""

from dataclasses import dataclass, field
from functools import cached_property

from ringgroom._base.files import ZIP_MARKS
from ringgroom.inputs.encoding import decode
from ringgroom.inputs.read_options import ReadOptions

NPY_MARK, OFFICE_MARK = b"\x93NUMPY", b"\xd0\xcf\x11\xe0"


@dataclass
class InputFile:
    name: str
    content: bytes
    options: ReadOptions
    notes: list[str] = field(default_factory=list)

    @property
    def is_zip(self) -> bool:
        return self.content.startswith(ZIP_MARKS)

    @cached_property
    def text(self) -> str:
        return decode(self.content, self.notes)

    @cached_property
    def head(self) -> str:
        """Enough of the text to tell its format. A binary format has none."""
        binary = self.content.startswith((*ZIP_MARKS, NPY_MARK, OFFICE_MARK))
        return "" if binary else self.text.lstrip()[:1_000_000]
