"""SELECTOR.IN: the units, the soils, the kinds of boundary and the times."""

from fractions import Fraction
from typing import Any, NamedTuple

from ..errors import excerpt
from ..numbers import exact, show
from ..units import CENTIMETRES
from .lines import Lines

# Ours, and how many of ours make one.
TIME_UNITS = {"s": ("s", 1), "mi": ("min", 1), "h": ("h", 1), "d": ("d", 1), "y": ("d", 365)}
BOTTOM_LAWS = ("qGWLF", "FreeD", "SeepF")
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
    solutes: int | None  # as block F counts them, if there is one
    notes: list[str]


def read_selector(file: Lines) -> Selector:
    """Up to block G."""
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
    if len(laws := [name for name in BOTTOM_LAWS if flags[name]]) > 1:
        raise file.fault(f"the bottom has both {laws[0]} and {laws[1]}. Switch one off.")
    bottom_code = file.whole(bottom[4], -9, 9)
    numbers: dict[str, Fraction] = dict.fromkeys(("rTop", "rBot", "rRoot", "hSeep"), Fraction(0))
    if file.version >= 4 and bottom[6:]:
        numbers["hSeep"] = file.real(bottom[6])
    has_own_law = flags["BotInf"] or bool(laws)
    has_constant_flux = (not flags["TopInf"] and top_code == -1) or (not has_own_law and bottom_code == -1)
    present = {"rTop rBot rRoot": has_constant_flux, "GWL0L Aqh Bqh": flags["qGWLF"], "hTab1 hTabN": True}
    for names in filter(present.get, present):
        numbers |= zip(names.split(), file.numbers(names), strict=True)
    notes: list[str] = []
    soils = _soils(file, materials, length, pace, notes)

    file.line()
    prints = file.whole(file.numbers("dt dtMin dtMax dMul dMul2 ItMin ItMax MPL")[-1], 0, 10**6)
    numbers["tInit"], numbers["tMax"] = file.numbers("tInit tMax")
    if numbers["tMax"] <= numbers["tInit"]:
        raise file.fault("tMax is not after tInit. Mend the line.")
    if file.version >= 3:
        file.words("lPrintD nPrintSteps tPrintInterval lEnter")
    print_times = file.numbers("TPrint", count=prints)
    solutes = _pass_over_transport(file, flags)
    passed_over = {
        "Solute transport does not act on the flow, and was passed over.": flags["lChem"],
        "Heat transport does not act on the flow, and was passed over.": flags["lTemp"],
        "The project is an inverse problem. Its initial estimates were taken as they are.": flags["lInverse"],
    }
    notes += [note for note, applies in passed_over.items() if applies]
    return Selector(
        title, length, time, pace, flags, top_code, bottom_code, numbers, soils, print_times, solutes, notes
    )


def _pass_over_transport(file: Lines, flags: dict[str, bool]) -> int | None:
    """Go to the end of the heading of block G, if there is one. The result is block F's count of solutes."""

    def find_heading(block: str) -> None:
        while "***" not in file.line(block):
            pass

    solutes = None
    if flags["lTemp"] and (flags["lChem"] or flags["lSink"]):
        find_heading("block E")
    if flags["lChem"]:
        find_heading("block F")
        names = "Epsi lUpW lArtD lTDep cTolA cTolR MaxItC PeCr No.Solutes"
        solutes = file.whole(file.words(names)[8], 0, 100)
    if flags["lSink"] and (flags["lChem"] or flags["lTemp"]):
        find_heading("block G")
    elif flags["lSink"]:
        file.line("block G")
    return solutes


def _soils(file: Lines, count: int, length: str, pace: int, notes: list[str]) -> list[dict[str, Any]]:
    model, hysteresis = file.numbers("iModel iHyst")
    if hysteresis:
        raise file.lacks("hysteresis (iHyst)")
    if (model := file.whole(model, 0, 10)) in _OTHER_SOILS:
        raise file.lacks(f"{_OTHER_SOILS[model]} (iModel = {model})")
    file.line()
    soils = []
    for material in range(1, count + 1):
        row = file.numbers("thr ths Alfa n Ks l" + " thm tha thk Kk" * (model == 1), labelled=False)
        if model == 1 and row[6:] != [row[1], row[0], row[1], row[4]]:
            raise file.lacks("Vogel and Cislerova's soil (iModel = 1)")
        soil: dict[str, Any] = dict(zip(("theta_r", "theta_s", "alpha", "n", "k_s", "l"), row, strict=False))
        own = {2: {"model": "brooks-corey"}, 3: {"air_entry": -2 / CENTIMETRES[length]}}.get(model, {})
        if model < 2 and (entry := _saturated_down_to(soil["alpha"], soil["n"])) * CENTIMETRES[length] < -1:
            own = {"air_entry": entry}
            notes.append(
                f"HYDRUS counts material {material} as saturated down to a head of {show(entry)}, as a "
                "porous plate is. That is taken as its air entry."
            )
        soils.append(soil | {"k_s": soil["k_s"] / pace} | own)
    return soils


def _saturated_down_to(alpha: Fraction, n: Fraction) -> Fraction:
    """The head at which Se ≈ 1 − m·|αh|ⁿ is 1 − 1e-15. In a real soil it is all but 0."""
    if alpha <= 0 or n <= 1 + 1e-9:
        return Fraction(0)
    suction = (1e-15 / float(1 - 1 / n)) ** float(1 / n) / float(alpha)
    return -exact(f"{min(max(suction, 1e-12), 1e12):.3g}")
