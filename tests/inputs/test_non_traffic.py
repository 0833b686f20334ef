"""What a file holds that is no traffic, and names that are one although their bytes differ."""

import io
import json
import random
import unicodedata

import numpy as np
import pytest

from ringgroom import InputError, read_instance, solve

MEASURED = [[3, 5, 9], [2, 1, 1], [7, 20, 0]]
N2P = """<network version="6"><node id="8" name="ANYCASTORIGIN,"/><node id="1" name="{}"/>
<node id="2" name="C"/><node id="3" name="B"/><node id="9" name="ANYCASTDESTINATION,"/>
<layer id="0">{}</layer></network>"""
DEMAND = '<demand ingressNodeId="{}" egressNodeId="{}" offeredTraffic="{}"/>'
SNDLIB = "NODES (\n{0}\nB\nC\n)\nDEMANDS (\nD ( {1} B ) 1 5 9\n{2})\n"
WHOLE, APART = (unicodedata.normalize(form, "Évry") for form in ("NFC", "NFD"))


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "total"),
    [
        ("3 5 9\n2 1 1\n7 20 0\n", 44),
        ("from,to,units,protection\nA,B,5,no\nB,B,4,yes\nB,C,1,no\n", 6),
        ("from,to,rate,qty\nA,B,1G,5\nB,B,1G,4\nB,C,1G,1\n", 6),
        (json.dumps(MEASURED), 44),
        (
            json.dumps(
                {"demands": [[0, 1, 0]] + [[0] * 3] * 2, "protected": np.diag([4, 0, 0]).tolist()}
            ),
            1,
        ),
        (npy(MEASURED), 44),
        (SNDLIB.format("A", "A", "E ( C C ) 1 4 9\n"), 5),
        (N2P.format("A", DEMAND.format(1, 1, 4) + DEMAND.format(1, 2, 5)), 5),
    ],
    ids=["matrix", "list", "services", "rows", "instance", "npy", "sndlib", "net2plan"],
)
def test_traffic_to_itself_is_refused_or_dropped(read, refused, caplog, content, total):
    refused(content, "to itself", "--drop-diagonal", unit=1)
    assert read(content, drop_diagonal=True, unit=1).total_demand == total
    assert "to itself, a total of 4" in caplog.text


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("form", ["array", "npy", "repr", "savetxt"])
def test_the_noise_of_arithmetic_adds_no_unit(read, dtype, form):
    pick = random.Random(0)
    tenths = np.array([[pick.randrange(300) * (s != d) for d in range(12)] for s in range(12)])
    noisy = (tenths // 2).astype(dtype) * dtype(0.1) + (tenths - tenths // 2).astype(dtype) * dtype(
        0.1
    )
    spell = {"repr": repr, "savetxt": "{:.18e}".format}.get(form)
    if spell:
        instance = read("\n".join(",".join(map(spell, row)) for row in noisy.tolist()), unit=0.1)
    else:
        instance = read(npy(noisy), unit=0.1) if form == "npy" else read_instance(noisy, unit=0.1)
    assert instance.demands.tolist() == tenths.tolist()


def test_residues_are_zero_and_small_amounts_stay(read):
    text = "1e-17 5.551115123125783e-17 -2.7e-17\n1e-9 0 2.000001\n3.0000000001 20 0\n"
    assert read(text, unit=1).demands.tolist() == [[0, 0, 0], [1, 0, 3], [4, 20, 0]]
    assert read("0 1e-17 0\n0 0 3e-17\n0 0 0\n", unit="1e-17").total_demand == 4
    narrow = np.array([[0, 2**-26, 1e-8], [1, 0, 0], [0, 0, 0]], np.float32)
    assert read_instance(narrow, unit=1).demands[0].tolist() == [0, 0, 1]
    services = "from,to,Rate (Gbps),qty\nA,B,10,1\nB,C,1e-17,1\nC,A,0.30000000000000004,2\n"
    assert read(services, unit=0.1).total_demand == 106


def test_virtual_anycast_nodes_are_no_sites(read, caplog):
    ends = [(1, 3), (3, 2), (2, 1), (8, 1), (8, 2), (8, 3), (1, 9)]
    links = "".join(f'<link originNodeId="{a}" destinationNodeId="{b}"/>' for a, b in ends)
    instance = read(N2P.format("A", links + DEMAND.format(1, 2, 5) + DEMAND.format(8, 9, 7)))
    assert (instance.n, instance.total_demand) == (3, 5)
    assert "following the links" in caplog.text and "1 anycast service chain" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        f",{WHOLE},B,C\n{APART},0,5,0\nB,0,0,0\nC,0,0,0\n",
        f"from,to,units\n{APART},B,2\n{WHOLE},B,3\nB,C,0\n",
        SNDLIB.format(APART, WHOLE, ""),
        N2P.format("E&#x301;vry", DEMAND.format(1, 3, 5)),
    ],
    ids=["matrix", "list", "sndlib", "net2plan"],
)
def test_unicode_forms_are_one_name(read, content):
    instance = read(content, ring=[APART, "B", "C"], hubs=[APART], transceivers={APART: 2})
    assert (instance.nodes, instance.hubs) == ((WHOLE, "B", "C"), (WHOLE,))
    assert instance.demands[0, 1] == 5


def test_an_instance_keeps_its_own_form_of_a_name(read, refused):
    document = {"nodes": [APART, "B", "C"], "demands": [[0, 1, 0], [0, 0, 1], [0, 0, 0]]}
    instance = read(json.dumps(document | {"hubs": [WHOLE]}), ring=[WHOLE, "B", "C"])
    assert instance.hubs == (APART,)
    grown = read(f"from,to,units\n{WHOLE},B,2\nB,C,1\n", existing=solve(instance))
    assert grown.nodes == instance.nodes
    refused(json.dumps(document | {"nodes": [APART, WHOLE, "C"]}), "twice")


def test_an_array_may_leave_its_diagonal_undefined():
    assert read_instance(np.where(np.eye(3), np.nan, 2)).total_demand == 12
    with pytest.raises(InputError, match="--drop-diagonal"):
        read_instance(np.ones((3, 3)))
