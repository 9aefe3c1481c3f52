"""What only a plane has."""

import pytest
from peririchards.model import InputError, load_case
from peririchards.model.writing import case_text

RAIN = {"from": 0, "to": 50, "flux": 1}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cracks": [{"points": [[10, 0], [301, 9]]}]}, r"cracks\[1\].points: 301 is out of range"),
        ({"cracks": [{"points": [[10, 0], [10, -1]]}]}, "column.depth"),
        ({"cracks": [{"points": [[10, 5], [10, 5]]}]}, "no length"),
        ({"cracks": [{"points": [10, 5]}]}, r"as \[x, depth\]"),
        ({"cracks": {"points": [[1, 1], [2, 2]]}}, "double brackets"),
        ({"cracks": [{"points": [[1, 1], [2, 2]], "head": 0, "flux": 1}]}, "exactly one"),
        ({"cracks": [{"points": [[1, 1], [2, 2]], "theta": 0.5}]}, r"cracks\[1\].theta"),
        ({"cracks": [{"points": [[n % 2, 1] for n in range(1002)]}]}, "too many"),
        ({"top": [RAIN, RAIN | {"from": 49, "to": 60}]}, r"top\[2\]: it overlaps top\[1\]"),
        ({"top": [RAIN, {"flux": 0}]}, "overlaps"),
        ({"top": [RAIN | {"from": 50}]}, r"top\[1\].to: it is not past"),
        ({"right": RAIN | {"to": 250}}, "right.to: 250 is out of range"),
        ({"top": [RAIN | {"form": 1}]}, r"top\[1\].form: unknown key. Did you mean from"),
        ({"top": [RAIN | {"flux": "sqrt(20 - x)"}]}, "undefined at x = 20.3"),
        ({"left": {"drainage": "free"}}, "left.drainage: unknown key"),
        ({"emitters": [{"depth": 5, "rate": 1}]}, r"emitters\[1\].x: missing"),
        ({"emitters": [{"x": 5, "depth": 201, "rate": 1}]}, "out of range"),
        ({"output.x": [-1]}, "out of range"),
        ({"space.count": 2000}, "3,000 × 2,000 cells are past the limit"),
        ({"space": {"degree": 400}}, "past the limit"),
        ({"output.every": 0.001}, "more than 10,000,000 values"),
    ],
)
def test_a_bad_plane_is_refused_at_once(settings, message):
    with pytest.raises(InputError, match=message):
        load_case("vauclin", settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"initial.theta": "0.2 + x/1000"},
        {"source.rate": "x"},
        {"left": {"flux": 0}},
        {"top": [{"theta": 0.2}]},
        {"top.from": 0},
        {"cracks": [{"points": [[0, 1], [0, 2]]}]},
        {"emitters": [{"x": 0, "depth": 5, "rate": 1}]},
        {"output.x": [0]},
        {"space.across": 9},
    ],
)
def test_a_column_has_no_x(settings):
    with pytest.raises(InputError, match="only a plane has"):
        load_case("berino", settings)


@pytest.mark.parametrize("name", ["vauclin", "drip-line", "cracked-clay"])
def test_a_plane_is_written_as_it_was_read(name, tmp_path):
    (tmp_path / "case.toml").write_text(case_text(case := load_case(name)), encoding="utf-8")
    assert load_case(tmp_path / "case.toml") == case == case.with_settings({})


def test_stretches_cracks_and_emitters_read_tables_beside_the_case(tmp_path):
    (tmp_path / "q.csv").write_text("time (h),value\n0,1\n4,3\n")
    more = '[[left]]\nto = 9\nfile = "q.csv"\n[[cracks]]\npoints = [[1, 1], [9, 9]]\nflux = "q.csv"\n'
    more += '[[emitters]]\nx = 1\ndepth = 1\nrate = "q.csv"\n'
    (tmp_path / "case.toml").write_text(case_text(load_case("vauclin")) + more, encoding="utf-8")
    totals = {key: record.total(8) for key, record in load_case(tmp_path / "case.toml").records.items()}
    assert totals == {"left[1].file": 16, "cracks[1].flux": 16, "emitters[1].rate": 16}
