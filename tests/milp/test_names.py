import numpy as np

from ringgroom.milp.labels import Block, all_names, labels, name_table


def test_many_numbers_are_spelled_as_python_spells_them():
    numbers = np.append(np.arange(20_000), np.random.default_rng(0).integers(0, 10**8, 1000))
    assert labels(numbers).tolist() == [b"%d" % number for number in numbers]


def test_names_run_over_the_product_of_the_axes():
    blocks = [Block("x", [labels([9, 10]), labels(["cw", "ccw"])]), Block("alone", [])]
    expected = [b"x_9_cw", b"x_9_ccw", b"x_10_cw", b"x_10_ccw", b"alone"]
    assert all_names(blocks).tolist() == expected


def test_a_table_has_one_width_and_the_texts_beside_each_block():
    blocks = [(b" ", Block("x", [labels([9, 10])]), b":"), (b"", Block("y", []), b"")]
    assert name_table(blocks).tobytes() == b" x_9: " + b" x_10:" + b"y     "
