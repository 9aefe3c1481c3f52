import pytest
from peririchards.report.verdicts.tables import Cell, tables


def test_rows_with_other_headings_get_their_own_table():
    first, second = tables([{"N": 8, "run": "a"}, {"limit": 2}, {"run": "b", "N": 16}, {}])
    assert (first.headings, first.numeric) == (("N", "run"), (True, False))
    assert first.rows == ((Cell("8"), Cell("a")), (Cell("16"), Cell("b")))
    assert second.rows == ((Cell("2"),),)


@pytest.mark.parametrize(
    ("column", "shown"),
    [
        ([4096, 0.06, 12.0, 0.0], ["4096", "0.06", "12", "0"]),
        ([-39.422872, 1.26782], ["−39.423", "1.268"]),
        ([0.0544368, -9.9999e-16, 0.0], ["5.44e−2", "−1.00e−15", "0"]),
        ([1 / 3, None, True, "text", float("inf")], ["0.3333", "none", "yes", "text", "inf"]),
    ],
)
def test_a_column_has_one_notation(column, shown):
    (table,) = tables([{"x": value} for value in column])
    assert [cell.text + (cell.exponent and f"e{cell.exponent}") for (cell,) in table.rows] == shown
