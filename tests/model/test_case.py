import codecs
import pickle
from fractions import Fraction

import pytest
from peririchards.model import Case, InputError, example_names, example_text, load_case

BERINO = example_text("berino")


@pytest.mark.parametrize("name", example_names())
def test_a_shipped_case_survives_copying(name):
    case = load_case(name)
    assert case.with_settings({}) == pickle.loads(pickle.dumps(case)) == case


def test_a_changed_copy_forgets_what_followed_from_the_old_sections():
    case = load_case("berino")
    assert list(case.forcing) == ["top.theta", "bottom.theta", "source.rate"]
    assert list(case.model_copy(update={"top": None}).forcing) == ["bottom.theta", "source.rate"]


def test_parameters_are_exact():
    assert load_case("berino").kernel.delta == Fraction(3, 20)
    assert load_case("berino", {"kernel.delta": 0.1}).kernel.delta == Fraction(1, 10)


def test_the_default_scale_is_one_per_square_centimetre():
    assert load_case("berino", {"units.length": "m"}).kernel_scale == 10_000
    assert load_case("berino", {"units.length": "m", "kernel.scale": 2}).kernel_scale == 2


def test_a_case_built_in_python_is_validated():
    tables = load_case("berino").as_given()
    assert Case(**tables) == load_case("berino")
    with pytest.raises(InputError, match=r"column\.depth"):
        Case(**tables | {"column": {"depth": -1}})


def test_settings_replace_what_they_exclude():
    case = load_case("berino", {"initial.head": -50, "top": None, "bottom": {}, "time.end": 20})
    assert (case.initial.theta, case.top, case.bottom) == (None, None, None)
    assert case.output_times == (0, 15, 20)


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + BERINO.encode(),
        BERINO.replace("\n", "\r\n").encode(),
        BERINO.replace("\n", "\r").encode(),
        BERINO.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + BERINO.encode("utf-16-be"),
        BERINO.encode("utf-16-le"),
        BERINO.encode("utf-16-be"),
        BERINO.encode("utf-32"),
        ("# 20 °C\n" + BERINO).encode("cp1252"),
        BERINO.replace(" = ", "\xa0= ").encode(),
    ],
    ids=range(10),
)
def test_a_file_as_editors_save_it(tmp_path, data):
    (tmp_path / "case.toml").write_bytes(data)
    assert load_case(tmp_path / "case.toml") == load_case("berino")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("alpha =", "alhpa =", "soil.alhpa: unknown key. Did you mean alpha"),
        ("[kernel]", "[kernal]", "kernal: unknown key. Did you mean kernel"),
        ("n = 2.239", "n = 1", "soil.n: .* greater than 1"),
        ("n = 2.239", "", "soil.n: missing"),
        ("n = 2.239", "n = true", "soil.n: .* not a number"),
        ("n = 2.239", "n = 2,239", "line 17.*decimal point"),
        ("n = 2.239", "n = 2.239\nl = -9", "soil.l: "),
        ("0.3658", "36.58", "soil.theta_s: .* percentage"),
        ("0.3658", "0.02", "soil.theta_r: .* below theta_s"),
        ("0.0063", "nan", "soil.k_s: .* finite"),
        ("0.0063", "1e-999999", "soil.k_s: .* out of range"),
        ("delta = 0.15", "delta = 1.5", "kernel.delta"),
        ("0.1972 +", "0.3 +", "initial.theta: the value is 0.3674 at z = 0"),
        ("0.1972 +", "log(z - 1) +", "initial.theta: the value is undefined"),
        ("0.0674*t/60", "t/60", "top.theta: .* theta_r"),
        ("[top]", "[top]\nhead = -5", "top: give exactly one"),
        ("rate = -0.001", 'rate = "1/z"', "source.rate"),
        ("degree = 100", "degree = 1e8", "space.degree: .* 4096"),
        ("degree = 100", "degree = 10.5", "space.degree: .* whole"),
        ("step = 0.06", "step = 1e-12", "time.step: .* limit"),
        ('"forward-euler"', '"forward_euler"', "time.method: .* Did you mean forward-euler"),
        ('"cm"', '"inch"', "units.length: .* mm, cm, m"),
        ("45, 60]", "45, 61]", "output.times: 61"),
        ("45, 60]", '45, "x"]', r"output.times\[5\]"),
        ("45, 60]", "60]\ndepths = [-1]", "output.depths: -1"),
        ("format = 1", "format = 2", "upgrade"),
        pytest.param("[0, 15, 30, 45, 60]", "[" * 5000 + "]" * 5000, "nested", id="lists"),
        pytest.param("format = 1", "#" * 1_000_001, "larger than", id="size"),
        pytest.param("format = 1", "\0\1\2", "not a text file", id="binary"),
    ],
)
def test_bad_input_names_the_file_the_key_and_the_mend(tmp_path, old, new, message):
    assert old in BERINO
    (tmp_path / "bad.toml").write_text(BERINO.replace(old, new))
    with pytest.raises(InputError, match=f"bad.toml: .*{message}"):
        load_case(tmp_path / "bad.toml")


def test_a_title_in_an_unknown_code_page_is_not_guessed(tmp_path):
    (tmp_path / "case.toml").write_bytes(BERINO.replace("Berino", "Лёсс").encode("cp1251"))
    with pytest.raises(InputError, match="Save it as UTF-8"):
        load_case(tmp_path / "case.toml")


def test_a_missing_case_or_a_folder(tmp_path):
    with pytest.raises(InputError, match="Did you mean berino"):
        load_case("berrino")
    with pytest.raises(InputError, match=r"the folder has no SELECTOR\.IN"):
        load_case(tmp_path)


@pytest.mark.parametrize(
    ("value", "fault"),
    [("1e" + "9" * 21, "too long"), ("1" * 5000, "too long"), ("[" * 5000, "too deeply nested")],
    ids=["exponent", "integer", "brackets"],
)
@pytest.mark.parametrize(("before", "after"), [("", ""), ("a = [\n1,\n2]\n", "\nb = [\n1]\n")])
def test_toml_that_overwhelms_the_parser_is_named_by_its_line(tmp_path, value, fault, before, after):
    (tmp_path / "bad.toml").write_text(f"{before}k_s = {value}{after}")
    with pytest.raises(InputError, match=f"line {len(before.splitlines()) + 1}: .*{fault} in 'k_s = "):
        load_case(tmp_path / "bad.toml")
