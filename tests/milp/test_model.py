import pytest

from ringgroom.milp.labels import labels
from ringgroom.milp.model import Model


@pytest.mark.parametrize("number", [2.5, float("nan"), float("inf")])
def test_a_number_that_is_not_whole_is_refused_and_never_rounded(number):
    model = Model("m")
    x = model.columns("x", [labels([1])], upper=4.0)
    for add in (
        lambda: model.rows("r", [], ">=", number),
        lambda: model.rows("r", [], ">=", 2).add(x, number),
        lambda: model.columns("y", [], upper=number),
    ):
        with pytest.raises(ValueError, match="should be a whole number"):
            add()
