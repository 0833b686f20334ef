import pytest

DEMANDS = [[0, 5, 9], [2, 0, 0], [7, 20, 0]]
BODY = "A,B,5\nA,C,9\nB,A,2\nC,A,7\nC,B,20\n"
CLEAN = "source,target,amount\n" + BODY


def cases(table):
    return pytest.mark.parametrize("case", table.values(), ids=table)


def arranged(header, form):
    return header + "\n" + "".join(form.format(*row.split(",")) + "\n" for row in BODY.split())


@cases(
    {
        "clean": CLEAN,
        "capitals": "FROM,TO,TRAFFIC\n" + BODY,
        "units in the header": "Src Node,Dst Node,Demand (Gbit/s)\n" + BODY,
        "camel case": "ingressNodeId,egressNodeId,offeredTraffic\n" + BODY,
        "a and z ends": "A-End,Z-End,Circuits\n" + BODY,
        "another order": arranged("Value,Destination,Origin", "{2},{1},{0}"),
        "extra columns": arranged("demand id,from,to,km,units,note", '7,{0},{1},80,{2},"x, y"'),
        "a column that is mostly left out": "from,to,units,km\n" + BODY.replace("9", "9,80"),
        "a unit column": arranged("from,to,value,unit", "{0},{1},{2},Gbps"),
        "commented header": arranged("# target source amount", "{1} {0} {2}"),
        "commented header with commas": arranged("#target,source,amount", "{1},{0},{2}"),
        "no header": BODY,
        "semicolons": arranged("from;to;units", "{0};{1};{2},0"),
        "tabs": CLEAN.replace(",", "\t"),
        "blanks": CLEAN.replace(",", "  "),
        "spaces": CLEAN.replace(",", " , "),
        "separator at each end": CLEAN.replace("\n", ",\n"),
        "title": "Demands of 2024, from planning\n\n" + CLEAN,
        "comments": "# made today\n" + CLEAN + "# A,B,100\n",
        "utf-16": CLEAN.encode("utf-16"),
        "totals row": CLEAN + "Total,,43\n",
        "subtotals": CLEAN.replace("B,A", "A Total,,14\nB,A") + "Grand Total,,43\n",
        "subtotals in two cells": CLEAN.replace("B,A", "Subtotal,North,14\nB,A")
        + "South,Sub-total,29\n",
        "subtotals above": "from,to,units\nGrand Total,,43\nNorth Total,,14\n"
        + BODY.replace("B,A", "South Total,,29\nB,A"),
        "nested subtotals": CLEAN.replace(
            "B,A,2", "A Total,,14\nB,A,2\nB Total,,2\nNorth Total,,16"
        )
        + "C Total,,27\nSouth Total,,27\nGrand Total,,43\n",
        "nothing to itself": CLEAN + "B,B,0\n",
        "repeated pair": CLEAN.replace("C,B,20", "C,B,19.5\nC,B,0.5"),
    }
)
def test_forms_of_a_list_give_the_clean_instance(read, case):
    instance = read(case)
    assert (instance.nodes, instance.demands.tolist()) == (("A", "B", "C"), DEMANDS)


@pytest.mark.parametrize(
    "names",
    [("10", "2", "007"), ("X", "Total", "Y"), ("#1", "#2", "#3"), ("東京", "Ås", "Le Mans")],
)
def test_names_stay_intact(read, names):
    instance = read(CLEAN.translate(dict(zip(b"ABC", names, strict=True))))
    assert (instance.nodes, instance.demands.tolist()) == (names, DEMANDS)


@cases(
    {
        "negative": (CLEAN.replace("9", "-9"), "line 3, column 3", "negative"),
        "word": (CLEAN.replace("9", "n/a"), "line 3, column 3", "not a number"),
        "no amount": (CLEAN.replace("9", ""), "line 3, column 3", "missing"),
        "no source": (CLEAN.replace("A,C", ",C"), "line 3, column 1", "source is missing"),
        "to itself": (CLEAN + "B,B,1\n", "line 7", "itself"),
        "unquoted thousands": (CLEAN.replace("9", "9,000"), "line 3", "more cells"),
        "unquoted thousands before an empty column": (
            arranged("from,to,units,note", "{0},{1},{2},").replace("9", "9,000"),
            "line 3",
            "more cells",
        ),
        "unquoted decimal commas": (arranged("from,to,units", "{0},{1},{2},5"), "line 2"),
        "two amounts": (arranged("from,to,demand,Gbps", "{0},{1},1,{2}"), "demand, Gbps"),
        "no amount column": ("from,to,km\n" + BODY, "line 1", "amount"),
        "unknown header": ("x,y,z\n" + BODY, "line 1", "source, target and amount"),
        "digits and no header": ("1,2,5\n1,3,9\n2,1,2\n3,1,7\n", "source, target and amount"),
        "mixed units": ("from,to,value,unit\nA,B,1,Gbps\nB,C,1,Erl\n", "several units"),
        "slip of case": (CLEAN + "a,C,1\n", "line 7", "look like one node"),
        "stray full stop": (CLEAN + "A.,C,1\n", "line 7", "look like one node"),
        "wrong total": (CLEAN + "Total,,44\n", "line 7", "add up to 43"),
        "bytes": (CLEAN.replace("9", "9 GB/s"), "line 3", "in bytes"),
        "wrong subtotal": (CLEAN.replace("B,A", "Subtotal,N,15\nB,A"), "line 4", "add up to 14"),
        "bare subtotal": (CLEAN.replace("B,A", ",,14\nB,A"), "line 4", "write Subtotal"),
        "totals of regions": (
            CLEAN.replace("B,A", "Total,North,14\nB,A") + "Total,South,29\n",
            "line 4",
            "a node or a total",
        ),
        "pivot totals": (CLEAN + "A,Total,14\nB,Total,2\n", "line 7", "a node or a total"),
        "header sorted down": ("A,B,1\n" + CLEAN, "line 1", "above the header"),
        "header sorted below a node's only demand": ("A,D,1\n" + CLEAN, "line 1", "above"),
        "unquoted thousands in a column that is left out": (
            "from,to,units,note\n" + BODY.replace("9", "9,000"),
            "line 3",
            "more cells",
        ),
        "header twice": (2 * "source,target,amount\n", "no demands"),
        "header alone": ("source,target,amount\n", "no demands"),
    }
)
def test_wrong_or_ambiguous_lists_are_refused(refused, case):
    refused(*case)


def test_repeats_and_the_assumed_order_are_reported(read, caplog):
    assert read(CLEAN + "A,B,1\nA,B,1\n").demands[0, 1] == 7
    assert "ummed 1 repeated pair" in caplog.text
    assert "A, B, C (assumed from first appearance; set it with --ring)" in caplog.text


def test_ring_may_add_a_node_without_traffic(read, caplog):
    instance = read(CLEAN, ring=["C", "D", "A", "B"])
    assert instance.demands.tolist() == [[0, 0, 7, 20], [0] * 4, [9, 0, 0, 5], [0, 0, 2, 0]]
    assert "Added D" in caplog.text
