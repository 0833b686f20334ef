import pytest

NODES = ("A", "B", "C")
DEMANDS = [[0, 5, 9], [2, 0, 0], [7, 20, 0]]
CLEAN = ",A,B,C\nA,0,5,9\nB,2,0,0\nC,7,20,0\n"
GRID = "0 5 9\n2 0 0\n7 20 0\n"


def cases(table):
    return pytest.mark.parametrize("case", table.values(), ids=table)


def named(*names, separator=","):
    rows = [[name, *map(str, row)] for name, row in zip(names, DEMANDS, strict=True)]
    return "".join(separator.join(row) + "\n" for row in [["", *names], *rows])


def with_amounts(*amounts, separator=";"):
    first_row = separator.join(["A", "0", *amounts])
    return CLEAN.replace(",", separator).replace(separator.join("A059"), first_row)


@cases(
    {
        "clean": CLEAN,
        "worded corner": "from\\to" + CLEAN,
        "corner of two words": "source/target" + CLEAN,
        "hash corner": "#" + CLEAN,
        "no corner": CLEAN[1:],
        "columns reordered": ",C,A,B\nA,9,0,5\nB,0,2,0\nC,0,7,20\n",
        "labels in another case": CLEAN.replace(",A,B,C", ",a,b,c"),
        "top labels only": "A,B,C\n" + GRID.replace(" ", ","),
        "side labels only": CLEAN.partition("\n")[2],
        "commented header": "# C A B\nA 9 0 5\nB 0 2 0\nC 0 7 20\n",
        "column of remarks": ",A,B,C,Note\nA,0,5,9,checked\nB,2,0,0,\nC,7,20,0,new\n",
        "semicolons": CLEAN.replace(",", ";"),
        "tabs": CLEAN.replace(",", "\t"),
        "bars": CLEAN.replace(",", "|"),
        "blanks": CLEAN.replace(",", "   "),
        "blanks and a worded corner": "from / to" + CLEAN.replace(",", " "),
        "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
        "point zero": CLEAN.replace("5", "5.0").replace("20", "2.0e1"),
        "decimal commas": CLEAN.replace(",", ";").replace("5", "5,0"),
        "quoted decimal commas": CLEAN.replace("5", '"5,00"'),
        "utf-8 mark": CLEAN.encode("utf-8-sig"),
        "utf-16": CLEAN.encode("utf-16"),
        "utf-16 without a mark": CLEAN.encode("utf-16-be"),
        "crlf": CLEAN.replace("\n", "\r\n"),
        "cr": CLEAN.replace("\n", "\r"),
        "no last line end": CLEAN.strip(),
        "comments": '# 5" ducts,"a, b\n' + CLEAN.replace("B,2", "# B,1,1,1\nB,2"),
        "title": "Traffic, in units, 2024\n\n" + CLEAN,
        "padded title": "Traffic,,,\nYear,2024,,\n,,,\n" + CLEAN,
        "title with commas over semicolons": "Ring 1, 2, 3\n" + CLEAN.replace(",", ";"),
        "footer": CLEAN + "\nSource: planning\n",
        "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
        "margins": "".join(f",,{line},,\n" for line in CLEAN.splitlines()),
        "totals row": CLEAN + "Total,9,25,9\n",
        "totals column": ",A,B,C,Sum\nA,0,5,9,14\nB,2,0,0,2\nC,7,20,0,27\n",
        "both totals": ",A,B,C,Total\nA,0,5,9,14\nB,2,0,0,2\nC,7,20,0,27\nTotal,9,25,9,43\n",
        "no grand total": ",A,B,C,Total\nA,0,5,9,14\nB,2,0,0,2\nC,7,20,0,27\nTotal,9,25,9,\n",
        "unlabelled totals": CLEAN + ",9,25,9\n",
        "spaces": CLEAN.replace(",", " , "),
        "quotes and spaces": CLEAN.replace("A", ' "A" '),
        "dash diagonal": ",A,B,C\nA,-,5,9\nB,2,-,0\nC,7,20,\u2013\n",
        "empty diagonal": ",A,B,C\nA,,5,9\nB,2,,0\nC,7,20,\n",
        "empty diagonal, trimmed": "\tA\tB\tC\nA\t\t5\t9\nB\t2\t\t0\nC\t7\t20\n",
    }
)
def test_forms_of_a_matrix_give_the_clean_instance(read, case):
    instance = read(case)
    assert (instance.nodes, instance.demands.tolist()) == (NODES, DEMANDS)


@cases(
    {
        "blanks": GRID,
        "aligned": "   0   5   9\n   2   0   0\n   7  20   0",
        "commas": GRID.replace(" ", ","),
        "title": "Traffic of the ring, 2024\n" + GRID,
        "decimal commas": "0 5,0 9,0\n2,0 0 0,0\n7,0 20,0 0,0\n",
        "savetxt": "\n".join(" ".join(f"{x:.18e}" for x in row) for row in DEMANDS),
        "dash diagonal": "- 5 9\n2 - 0\n7 20 -\n",
        "empty diagonal": ",5,9\n2,,0\n7,20,\n",
        "comment after a row": GRID.replace("9", "9  # the hub"),
    }
)
def test_a_grid_without_names(read, case):
    instance = read(case)
    assert (instance.nodes, instance.demands.tolist()) == (("N1", "N2", "N3"), DEMANDS)


@cases(
    {
        "spaces": ("New York", "Node 2", "Salt Lake City"),
        "accents": ("Zürich", "Łódź", "São Paulo"),
        "scripts": ("東京", "Москва", "القاهرة"),
        "digits": ("1", "2", "3"),
        "digits from zero": ("0", "1", "2"),
        "digits in no order": ("101", "007", "20"),
        "some digits": ("1", "2", "hub"),
        "hashes": ("#1", "#2", "#3"),
        "header words": ("Source", "Target", "Load"),
        "sites": ("Site A", "Site B", "Site C"),
        "total last": ("A", "B", "Total"),
        "total first": ("Total", "B", "C"),
        "two totals": ("Sum", "B", "Total"),
        "missing values": ("NA", "nan", "None"),
        "case": ("a", "A", "b"),
        "formulas": ("=A1", "+B", "@C"),
    }
)
@pytest.mark.parametrize("separator", ",\t")
def test_names_stay_intact(read, case, separator):
    instance = read(named(*case, separator=separator))
    assert (instance.nodes, instance.demands.tolist()) == (case, DEMANDS)


@cases(
    {
        "worded corner": "node,1,2,3\n1,0,5,9\n2,2,0,0\n3,7,20,0\n",
        "blanks": "  1 2 3\n1 0 5 9\n2 2 0 0\n3 7 20 0\n",
        "columns reordered": ",3,1,2\n1,9,0,5\n2,0,2,0\n3,0,7,20\n",
        "top only": "1 2 3\n" + GRID,
        "side only": "1 0 5 9\n2 2 0 0\n3 7 20 0\n",
        "totals": ",1,2,3\n1,0,5,9\n2,2,0,0\n3,7,20,0\nTotal,9,25,9\n",
    }
)
def test_digits_as_names(read, case):
    instance = read(case)
    assert (instance.nodes, instance.demands.tolist()) == (("1", "2", "3"), DEMANDS)


@cases(
    {
        "western": ("cp1252", "Zürich", "Besançon", "Århus"),
        "western pairs": ("cp1252", "Jyväskylä", "Conceição", "Düsseldorf"),
        "central": ("cp1250", "Łódź", "Kraków", "Wrocław"),
        "cyrillic": ("cp1251", "Москва", "Казань", "Самара"),
        "japanese": ("cp932", "東京", "さいたま", "名古屋"),
    }
)
def test_a_code_page_is_guessed_and_named(read, caplog, case):
    page, *names = case
    assert list(read(named(*names).encode(page)).nodes) == names
    assert f"code page {page}" in caplog.text


@cases(
    {
        "spaces": (with_amounts("1 234", "1\u00a0000"), [1234, 1000]),
        "apostrophes": (with_amounts("1'234", "9"), [1234, 9]),
        "commas, proved by a point": (with_amounts("1,234", "9.0"), [1234, 9]),
        "points, proved by a comma": (with_amounts("1.234", "9,0"), [1234, 9]),
        "both in one": (with_amounts("1.234,00", "2.000"), [1234, 2000]),
        "decimal comma, proved": (with_amounts("1,234", "0,500"), [2, 1]),
        "quoted among commas": (with_amounts('"1,234"', "9", separator=","), [1234, 9]),
        "point among commas": (with_amounts("1.234", "9", separator=","), [2, 9]),
    }
)
def test_separators_in_numbers(read, case):
    text, amounts = case
    assert read(text, unit=1).demands[0, 1:].tolist() == amounts


@cases(
    {
        "negative": (CLEAN.replace("5", "-5"), "line 2, column 3", "negative"),
        "word": (CLEAN.replace("5", "five"), "line 2, column 3", "'five' is not a number"),
        "unit in a cell": (CLEAN.replace("5", "5 Gb"), "line 2, column 3", "not a number"),
        "nan": (CLEAN.replace("5", "NaN"), "line 2, column 3", "not a number"),
        "word in a grid": (GRID.replace("5", "x"), "line 1, column 2", "not a number"),
        "short row": (CLEAN.replace("2,0,0", "2,0"), "line 3", "3 cells"),
        "short last row": (CLEAN.replace("7,20,0", "7,0"), "line 4", "3 cells"),
        "long row": (CLEAN.replace("5", "1,234"), "line 2"),
        "ragged grid": (GRID.replace("2 0 0", "2 0"), "line 2", "2 cells"),
        "missing row": (CLEAN.replace("B,2,0,0\n", ""), "line 1", "'B' has no row"),
        "grid not square": ("0 5 9 1\n2 0 0 1\n7 20 0 1\n", "3 rows and 4 columns"),
        "grid without its first row": ("4 0 5 9\n8 2 0 0\n6 7 20 0\n", "square"),
        "repeated name": (named("A", "B", "A"), "line 4", "'A' is used twice"),
        "repeated column": (CLEAN.replace(",C\n", ",B\n"), "line 1, column 4", "twice"),
        "other labels": (CLEAN.replace(",A,B,C", ",X,Y,Z"), "line 1", "'X' has no row"),
        "to itself": (CLEAN.replace("2,0,0", "2,3,0"), "line 3, column 3", "itself"),
        "fraction": (CLEAN.replace("5", "5.5"), "line 2, column 3", "--unit"),
        "comma of either kind": (with_amounts("1,234", "9"), "line 2, column 3", "1234", "1,2340"),
        "point of either kind": (with_amounts("1.234", "9", separator="\t"), "1234", "1.2340"),
        "two decimal marks": (with_amounts("1,5", "2.5"), "line 2, column 4", "decimal marks"),
        "bad grouping": (with_amounts("1,23,4", "9"), "not a number"),
        "wrong total": (CLEAN + "Total,9,26,9\n", "line 5, column 3", "add up to 25"),
        "stale totals": (
            ",A,B,C,Total\nA,0,5,9,15\nB,2,0,0,3\nC,7,20,0,28\nTotal,10,26,10,\n",
            "line 2, column 5",
        ),
        "node or totals": (
            ",A,B,C,Total\nA,0,5,9,14\nB,2,0,0,2\nC,7,20,0,27\nTotal,9,25,9,0\n",
            "a node or the totals",
        ),
        "names or amounts": (",1,2,3\n1,,5,9\n2,2,,0\n3,7,20,\n", "line 1, column 1", "corner"),
        "two matrices": (CLEAN + "\n" + CLEAN, "line 6"),
        "open quote": (CLEAN.replace("B,2", '"B,2'), "line 3", "quotation mark"),
        "two nodes": (",A,B\nA,0,1\nB,1,0\n", "at least 3 nodes"),
        "two encodings": (
            named("Zürich", "B", "C").encode().replace(b"\nZ\xc3\xbc", b"\nZ\xfc"),
            "line 2",
            "UTF-8",
        ),
        "empty": ("", "no table"),
        "binary": (bytes(range(256)), "not text"),
    }
)
def test_wrong_or_ambiguous_matrices_are_refused(refused, case):
    refused(*case)


def test_an_upper_triangle_is_read_as_written(read, caplog):
    triangle = ",A,B,C\nA,-,5,9\nB,,-,3\nC,,,-\n"
    assert read(triangle).demands.tolist() == [[0, 5, 9], [0, 0, 3], [0, 0, 0]]
    assert "--symmetric" in caplog.text and "3 empty cells" in caplog.text
    assert read(triangle, symmetric=True).demands.tolist() == [[0, 5, 9], [5, 0, 3], [9, 3, 0]]


def test_totals_of_rounded_amounts_may_be_off_by_the_rounding(read):
    text = ",A,B,C,Total\nA,0,0.3,0.3,0.7\nB,2,0,0,2\nC,7,20,0,27\n"
    assert read(text, unit="0.1").demands[0].tolist() == [0, 3, 3]


def test_a_corner_that_puts_targets_first_turns_the_matrix_or_is_refused(read, refused):
    for corner in "to\\from", "Destination \\ Source":
        assert read(corner + CLEAN).demands.T.tolist() == DEMANDS
    for corner in "To/From", "Destination":
        refused(corner + CLEAN, "From\\To")
        assert read(corner + ",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n").total_demand == 12
