"""Tells a workbook, so that a text table need not import all that reads one."""

from ringgroom.inputs.input_file import OFFICE_MARK, InputFile
from ringgroom.inputs.traffic import Traffic


def matches(file: InputFile) -> bool:
    return file.is_zip or file.content.startswith(OFFICE_MARK)


def read(file: InputFile) -> Traffic:
    from ringgroom.inputs.sheets import workbook

    return workbook.read(file)
