from fractions import Fraction

import pedon
import pytest
from columns import FREE, GARDNER, column
from peririchards.model import InputError
from peririchards.model.physics.textures import TEXTURES


@pytest.mark.parametrize("name", TEXTURES)
def test_classes_match_pedon(name):
    theirs = pedon.Soil(name.replace("-", " ").title()).from_name(pedon.Genuchten, "HYDRUS").model
    ours = column(soil={"name": name}).soil
    for key in ("theta_r", "theta_s", "n", "k_s", "alpha"):
        # pedon rounds k_s to four digits, and has 0.125 for the loamy sand's α.
        if (name, key) != ("loamy-sand", "alpha"):
            assert float(getattr(ours, key)) == pytest.approx(getattr(theirs, key), rel=5e-4), key


def test_a_class_is_converted_and_can_be_overridden():
    soil = column(units={"length": "m", "time": "h"}, soil={"name": "Sandy Loam", "n": 2}).soil
    assert (soil.alpha, soil.k_s, soil.n) == (Fraction("7.5"), Fraction("1.0608") / 24, 2)


def test_a_setting_replaces_what_it_excludes():
    layered = column({"layers": [{"bottom": 50, **GARDNER}, {"bottom": 100, "name": "clay"}]}, bottom=FREE)
    assert layered.with_settings({}) == layered
    plain = layered.with_settings({"soil.name": "sand", "bottom.head": 0})
    assert (plain.layers, plain.soil.n, plain.bottom.drainage) == ((), Fraction("2.68"), None)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"soil": {"name": "lome"}}, r"soil.name: .*loam"),
        ({"soil": {"name": "loam", "air_entry": 2}}, "soil.air_entry: .*negative"),
        ({"soil": GARDNER | {"n": 2}}, "soil.n: unknown key"),
        ({"layers": [{"bottom": 90, "name": "loam"}]}, r"layers\[1\].bottom: .*column.depth"),
        ({"layers": [{"bottom": 100, "name": "loam"}] * 2}, "top down"),
        ({"layers": [{"bottom": 100, "name": "loam"}], "soil": GARDNER}, "either"),
        (
            {
                "layers": [{"bottom": 9, "name": "silt"}, {"bottom": 100, **GARDNER}],
                "initial": {"theta": 0.45},
            },
            "0.4",
        ),
        ({"kernel": {"horizon": 101}}, "kernel.horizon"),
        ({"kernel": {"horizon": 1, "power": 3}}, "kernel.power"),
        ({"top": {"head": 0, "max_head": 1}}, "top.max_head"),
        ({"top": FREE}, "top.drainage: unknown key"),
        ({"bottom": {"head": 0, **FREE}}, "exactly one"),
        ({"output": {"every": 1e-9}}, "output: more than"),
    ],
)
def test_bad_input_names_the_key(tables, message):
    with pytest.raises(InputError, match=message):
        column(**tables)
