import base64
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from peririchards.report.verdicts.lines import curves
from peririchards.report.verdicts.pictures import _draw, _figure, pictures
from peririchards.verify.claim import Plot
from peririchards.verify.claims import CLAIMS

pytestmark = pytest.mark.filterwarnings("error")
PLOT = Plot("N", ("error",), by=("case",), slopes=(-2,), bound="bound")


def _rows(*errors, **more):
    return [{"N": 2**k, "error": error, **more} for k, error in enumerate(errors)]


def _labels(picture):
    svg = ElementTree.fromstring(base64.b64decode(picture.source.partition(",")[2]))
    return [text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")]


def test_the_lines_are_the_bound_the_data_and_the_expected_slope():
    axes = Figure().subplots()
    _draw(axes, PLOT, curves(PLOT, _rows(1, 0.5, 0.25, bound=3)))
    bound, data, guide = (line.get_xydata() for line in axes.lines)
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert bound.tolist() == [[1, 3], [2, 3], [4, 3]]
    assert data.tolist() == [[1, 1], [2, 0.5], [4, 0.25]]
    run, rise = np.log(guide[1] / guide[0])
    assert rise / run == pytest.approx(-2)


@pytest.mark.parametrize(("second", "drawn"), [(3, 1), (4, 2)])
def test_only_a_shared_bound_is_drawn_once(second, drawn):
    found = curves(PLOT, _rows(1, 2, case="a", bound=3) + _rows(2, 1, case="b", bound=second))
    assert (len(found.measured), len(found.bounds)) == (2, drawn)


def test_zeros_are_counted_or_make_the_axis_linear():
    some, only = curves(PLOT, _rows(1, 0, -1)), curves(PLOT, _rows(0, 0))
    assert (some.log_y, some.left_out) == (True, 2)
    assert (only.log_y, only.left_out) == (False, 0)


@pytest.mark.parametrize("rows", [[], [{"N": 1}], [{"error": 1}], _rows(None, "text", float("nan"))])
def test_nothing_to_draw_gives_no_picture(rows):
    assert pictures([PLOT], rows) == []


@pytest.mark.parametrize("errors", [(0, 0), (1e-3,), (1, 0), (2, 2), (5e-324, 1e308), (1e-15, 1.0001e-15)])
def test_awkward_numbers_are_drawn_without_a_warning(errors):
    (picture,) = pictures([PLOT], _rows(*errors))
    assert {"N", "error"} <= set(_labels(picture))


def test_a_label_is_not_taken_for_tex_or_xml():
    label = "$\\frac$ <b> & 土"
    (picture,) = pictures([Plot(label + "\x00", ("y",))], [{label + "\x00": 1, "y": 1}])
    assert label + "\ufffd" in _labels(picture)


@pytest.mark.parametrize(("quantity", "label"), [("size", "size"), (None, "error, other")])
def test_several_columns_have_a_label(quantity, label):
    (picture,) = pictures([Plot("N", ("error", "other"), quantity=quantity)], _rows(1, 2, other=3))
    assert label in _labels(picture)


def test_every_claim_says_what_its_several_columns_measure():
    assert [claim.id for claim in CLAIMS for plot in claim.plots if plot.y[1:] and not plot.quantity] == []


def test_bounds_on_one_line_do_not_overprint():
    rows = [{"N": n, "error": 1, "case": n % 3, "bound": 1 + (n % 3 == 0)} for n in range(1, 7)]
    found = curves(PLOT, rows)
    first, _, third = (style.colour for style, _ in found.measured)
    assert [style.colour for style, _ in found.bounds] == [first, third]
    assert len(curves(Plot("N", ("error",), by=("case",), bound="N"), rows).bounds) == 1


def test_a_tick_at_the_right_end_is_not_clipped():
    rows = [{"N": n, "error": 1} for n in np.geomspace(4e-21, 2.5e-11, 30)]
    figure = _figure(PLOT, curves(PLOT, rows))
    figure.draw_without_rendering()
    (axes,) = figure.axes
    last = axes.get_xticklabels()[-1].get_window_extent()
    assert axes.bbox.x1 + last.width / 2 <= figure.bbox.x1


def test_a_plot_leaves_no_trace_in_the_next():
    other = Plot("N", ("error",), scale="linear")
    (first,) = pictures([PLOT], _rows(1, 0.5, 0.25))
    pictures([other], _rows(-300, 0, 4e7, 2, 9))
    assert pictures([PLOT], _rows(1, 0.5, 0.25))[0].source == first.source
