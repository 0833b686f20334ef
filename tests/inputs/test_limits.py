import gzip
import io
import subprocess
import sys
import tracemalloc
import zipfile

import pytest

from ringgroom._base import limits
from ringgroom._base.errors import InputError
from ringgroom.inputs import generate, read_instance
from support import CASES

HEADER = "from,to,units\nB,C,1\n"
MANY = limits.MAX_INPUT_ITEMS + 1
ENTITIES = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))


def zipped(size):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.writestr("xl/_rels/workbook.xml.rels", bytes(size))
    return buffer.getvalue()


PAST_A_LIMIT = {
    "gzip": lambda: gzip.compress(bytes(limits.MEGABYTE)) * 51,
    "xlsx": lambda: zipped(limits.MAX_INPUT_BYTES + 1),
    "json depth": lambda: '{"demands": ' + "[" * 100_000,
    "json values": lambda: '{"demands": [' + "0," * MANY + "0]}",
    "xml depth": lambda: "<network>" + "<a>" * 100_000,
    "xml elements": lambda: "<network>" + "<a/>" * MANY,
    "sndlib depth": lambda: "?SNDlib\nADMISSIBLE_PATHS (\n" + "(" * 100_000,
    "lines": lambda: "\n" * MANY,
    "line length": lambda: "0 " * MANY,
    "cells": lambda: ("0," * 1000 + "\n") * (MANY // 1000 + 1),
    "nodes of a list": lambda: HEADER + "".join(f"A,N{k},1\n" for k in range(300)),
    "nodes of a grid": lambda: ("0 " * 300 + "\n") * 300,
    "nodes of json": lambda: '{"demands": [' + "[]," * 300 + "[]]}",
    "exponent": lambda: HEADER + "A,B,1e999999\n",
    "small exponent": lambda: HEADER + "A,B,1e-999999\n",
    "digits": lambda: HEADER + "A,B," + "9" * 100_000,
    "amount": lambda: HEADER + "A,B,1e30\n",
    "units": lambda: HEADER + "A,B,1e10\n",
    "lightpaths": lambda: HEADER + "A,B,1e9\n",
    "name": lambda: HEADER + "A" * 201 + ",B,1\n",
}


@pytest.mark.parametrize("make", PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_in_little_memory(refused, make):
    content = make()
    tracemalloc.start()
    try:
        refused(content, "limit")
        assert tracemalloc.get_traced_memory()[1] < 30 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("start", "word"), [(b"0,1", "50 MB"), (b"ROWS\n N cost\n", "model file")])
def test_a_large_file_is_refused_for_what_it_is(tmp_path, start, word):
    with (tmp_path / "large").open("wb") as file:
        file.write(start)
        file.truncate(limits.MAX_INPUT_BYTES + 1)
    with pytest.raises(InputError, match=word):
        read_instance(tmp_path / "large")


def test_entities_are_not_expanded(refused, tmp_path):
    (tmp_path / "other").write_text("other")
    body = "<network><networkStructure/>&e9;</network>"
    refused(f'<!DOCTYPE network [<!ENTITY e0 "x">{ENTITIES}]>{body}', "entities")
    outside = f'<!ENTITY e9 SYSTEM "{(tmp_path / "other").as_uri()}">'
    refused(f"<!DOCTYPE network [{outside}]>{body}", "entities")


def test_the_largest_ring_is_read(read):
    demands = generate(limits.MAX_NODES, 1, wavelengths=1).demands.tolist()
    text = "\n".join(",".join(map(str, row)) for row in demands)
    assert read(text, wavelengths=1).demands.tolist() == demands


def test_json_loads_no_library_of_another_format():
    code = (
        "import sys; from ringgroom.inputs import read_instance; read_instance(sys.argv[1]);"
        "readers = {f'ringgroom.inputs.{name}' for name in ('cells', 'markup', 'sndlib_native')};"
        "print({'charset_normalizer', 'defusedxml', 'xml.sax', *readers} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, CASES / "small-continuity.json"]
    assert subprocess.check_output(command, text=True, timeout=60).strip() == "set()"
