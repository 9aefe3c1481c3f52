"""SELECTOR.IN: the units, the soils, the kinds of boundary, the times and the roots' stress."""

from fractions import Fraction
from typing import Any, NamedTuple

from ..errors import excerpt
from ..units import CENTIMETRES
from .lines import Lines

# Ours, and how many of ours make one.
TIME_UNITS = {"s": ("s", 1), "mi": ("min", 1), "h": ("h", 1), "d": ("d", 1), "y": ("d", 365)}
_LATER_FEATURES = {
    "lSnow": "snow",
    "lHP1": "HP1's geochemistry",
    "lMeteo": "evaporation from meteorological data",
    "lVapor": "vapour flow",
    "lIrrig": "triggered irrigation",
    **{f"flag{number}": "a feature of a later version" for number in (8, 9, 10)},
}
_OTHER_SOILS = {4: "Kosugi's soil", 5: "Durner's dual porosity", 6: "dual porosity", 7: "dual porosity"}
_OTHER_SOILS |= {8: "dual permeability", 9: "soil curves from tables", 10: "soil curves from tables"}


class Selector(NamedTuple):
    """Times and rates are in the project's unit, which is `pace` of ours."""

    title: str
    length: str
    time: str
    pace: int
    flags: dict[str, bool]
    top_code: int
    bottom_code: int
    numbers: dict[str, Fraction]  # under HYDRUS's names
    soils: list[dict[str, Any]]
    print_times: list[Fraction]
    notes: list[str]


def read_selector(file: Lines) -> Selector:
    """Blocks A to C."""
    file.line()
    file.line()
    title = file.line("the heading").strip()
    length, unit = file.words("LUnit")[0].lower(), file.words("TUnit", labelled=False)[0].lower()
    known = next(
        (TIME_UNITS[start] for start in TIME_UNITS if unit.startswith(start) and unit[:2] != "mo"), None
    )
    if length not in CENTIMETRES or not known:
        raise file.fault(
            f"the units {excerpt(length)} and {excerpt(unit)} are not known. Use mm, cm or m, and sec, min, "
            f"hours, days or years."
        )
    time, pace = known
    file.line("MUnit")
    if not file.at_end and "lco2" in file.lines[file.number].lower():
        raise file.lacks("UNSATCHEM")
    flags = file.flags("lWat lChem lTemp lSink lRoot lShort lWDep lScreen AtmInf lEquil lInverse", 10)
    if not flags["lWat"]:
        raise file.fault("the project does not solve the flow of water (lWat). Switch that on.")
    flags["lWDep"] &= flags["lTemp"]
    file.refuse(flags, {"lRoot": "root growth", "lWDep": "soil curves that depend on the temperature"})
    if file.version >= 3:
        names = "lSnow lHP1 lMeteo lVapor lActiveU lFluxes lIrrig flag8 flag9 flag10"
        later = file.flags(names, 4)
        file.refuse(later, _LATER_FEATURES if file.version > 3 else {"lSnow": "snow"})
    materials, _, cosine = file.numbers("NMat NLay CosAlfa")
    if cosine != 1:
        raise file.lacks("an inclined or horizontal column (CosAlfa)")
    materials = file.whole(materials, 1, 1000)

    file.line()
    file.numbers("MaxIt TolTh TolH")
    top = file.words("TopInf WLayer KodTop lInitW")
    flags |= {name: file.flag(top[place]) for name, place in (("TopInf", 0), ("WLayer", 1), ("lInitW", 3))}
    if not (top_code := file.whole(top[2], -9, 9)):
        raise file.lacks("a top that switches between a head and a flux (KodTop = 0)")
    bottom = file.words("BotInf qGWLF FreeD SeepF KodBot qDrain")
    flags |= dict(zip(("BotInf", "qGWLF", "FreeD", "SeepF"), map(file.flag, bottom), strict=False))
    if file.flag(bottom[5]):
        raise file.lacks("horizontal drains (qDrain)")
    bottom_code = file.whole(bottom[4], -9, 9)
    numbers: dict[str, Fraction] = dict.fromkeys(("rTop", "rBot", "rRoot", "hSeep"), Fraction(0))
    if file.version >= 4 and bottom[6:]:
        numbers["hSeep"] = file.real(bottom[6])
    has_own_law = any(flags[name] for name in ("BotInf", "qGWLF", "FreeD", "SeepF"))
    has_constant_flux = (not flags["TopInf"] and top_code < 0) or (not has_own_law and bottom_code < 0)
    present = {"rTop rBot rRoot": has_constant_flux, "GWL0L Aqh Bqh": flags["qGWLF"], "hTab1 hTabN": True}
    for names in filter(present.get, present):
        numbers |= zip(names.split(), file.numbers(names), strict=True)
    soils = _soils(file, materials, length, pace)

    file.line()
    prints = file.whole(file.numbers("dt dtMin dtMax dMul dMul2 ItMin ItMax MPL")[-1], 0, 10**6)
    numbers["tInit"], numbers["tMax"] = file.numbers("tInit tMax")
    if numbers["tMax"] <= numbers["tInit"]:
        raise file.fault("tMax is not after tInit. Mend the line.")
    if file.version >= 3:
        file.words("lPrintD nPrintSteps tPrintInterval lEnter")
    print_times = file.numbers("TPrint", count=prints)
    passed_over = {
        "Solute transport does not act on the flow, and was passed over.": flags["lChem"],
        "Heat transport does not act on the flow, and was passed over.": flags["lTemp"],
        "The project is an inverse problem. Its initial estimates were taken as they are.": flags["lInverse"],
    }
    notes = [note for note, applies in passed_over.items() if applies]
    return Selector(
        title, length, time, pace, flags, top_code, bottom_code, numbers, soils, print_times, notes
    )


def _soils(file: Lines, count: int, length: str, pace: int) -> list[dict[str, Any]]:
    model, hysteresis = file.numbers("iModel iHyst")
    if hysteresis:
        raise file.lacks("hysteresis (iHyst)")
    if (model := file.whole(model, 0, 10)) in _OTHER_SOILS:
        raise file.lacks(f"{_OTHER_SOILS[model]} (iModel = {model})")
    file.line()
    soils = []
    for _ in range(count):
        row = file.numbers("thr ths Alfa n Ks l" + " thm tha thk Kk" * (model == 1), labelled=False)
        if model == 1 and row[6:] != [row[1], row[0], row[1], row[4]]:
            raise file.lacks("Vogel and Cislerova's soil (iModel = 1)")
        soil: dict[str, Any] = dict(zip(("theta_r", "theta_s", "alpha", "n", "k_s", "l"), row, strict=False))
        own = {2: {"model": "brooks-corey"}, 3: {"air_entry": -2 / CENTIMETRES[length]}}.get(model, {})
        soils.append(soil | {"k_s": soil["k_s"] / pace} | own)
    return soils


def read_stress(file: Lines, selector: Selector, solutes: int, rooted: set[int]) -> dict[str, Any]:
    """Block G, as the keys of `roots`. `rooted` has the materials in which there are roots."""
    skipped = selector.flags["lTemp"] + selector.flags["lChem"]
    for _ in range(skipped + 1):
        while "***" not in file.line("block G") and skipped:
            pass
    first = file.numbers(
        "the model of stress, cRootMax and OmegaC", count=1 + (solutes + 1) * (file.version >= 3)
    )
    keys: dict[str, Any] = {}
    if file.version >= 3 and first[-1] < 1:
        keys["compensation"] = max(first[-1], Fraction(1, 10**6))
    if file.whole(first[0], 0, 1):
        h50, p = file.numbers("P50 P3")
        keys |= {"stress": "s-shaped", "h50": -abs(h50), "p": p}
    else:
        *heads, high, low = file.numbers("P0 P2H P2L P3 r2H r2L")
        optimal = file.numbers("POptm", count=len(selector.soils))
        if len({optimal[material] for material in rooted}) > 1:
            raise file.lacks("a POptm that differs between rooted materials")
        h1, *drier = (-abs(head) for head in heads)
        rates = [high / selector.pace, low / selector.pace]
        keys |= {"stress": "feddes", "heads": [h1, optimal[min(rooted)], *drier], "rates": rates}
    if selector.flags["lChem"] and file.flag(file.words("lSolRed")[0]):
        raise file.lacks("stress from solutes on the roots (lSolRed)")
    return keys
