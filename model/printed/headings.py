"""What the heading of a grid study's column says."""

import re
import unicodedata

_NUMBER_OF = r"(n|no|num|number|total)?(of)?"
# What measures a grid, the most direct first. All but the spacings are counts.
_GRIDS = {
    "cells": _NUMBER_OF + r"(active)?(cells?|elements?|elems?|els?|zones|intervals|triangles)|ne|nc",
    "cells along a side": r"[nm][xyz]|1/h|h-1",
    "count": r"n|nxn",
    "spacing": r"h(max|min|x|z)?|d[xyz]|(grid|mesh|cell|element)(spacing|size|width)h?|spacing",
    "unknowns": _NUMBER_OF + r"(dofs?|unknowns|nodes|points|pts|vertices)|degreesoffreedom",
    "time step": r"dt|τ|tau|timestep(size)?|stepsize",
    "steps": _NUMBER_OF + r"(time)?steps|nstep|nt",
}
GRIDS = tuple(_GRIDS)
_ERROR = re.compile(
    r"error|\berr|errs?\b|fehler"
    r"|\b(?:[a-z]|rel|abs)?(?:(?:l|ell) ?(?:[12]\b|inf|∞|oo|max)|h ?1\b|h ?(?:div|curl))"
    r"|\brmse?\b|\bnrmse\b|\bmae\b|‖|\|.+\||\b(?:max|inf|sup|energy) ?norm"
    r"|^e(?: ?[12∞]| \w| ?inf| ?max)?$|\be h\b"
)
_ORDER = re.compile(r"\b(?:orders?|ord|eoc|ooc|ooa|roc|noc|eoa|cvg)\b")
_RATE = re.compile(r"\b(?:rates?|ratios?|slope|factor|reduction|conv|convergence)\b")
_COST = re.compile(
    r"\b(?:times?|timing|cpu|cputime|wall|walltime|runtime|elapsed|seconds|secs?|iterations?|iters?|its?|niters?"
    r"|nit|newton|picard|gmres|cg|memory|mem|evaluations|evals|nfev|speedup|cost)\b|^t$"
)
_LABEL = re.compile(
    r"(?:remark|note|comment|label|name|cycle|level|lev|lvl|ref|refinement|run|case|id|index|no|i|grid|mesh|degree"
    r"|deg|method|scheme|cfl|procs|rank|unnamed 0)s?(?: level)?"
)
# Words that leave a rate a rate of convergence, and a time a time of computing. A flow rate is a result.
_QUALIFIERS = re.compile(
    r"\b(?:of|in|per|the|observed|obs|estimated|est|experimental|numerical|num|number|computed|total|mean|avg"
    r"|average|max|norm|red|log2|run|solver?|setup|assembly|clock|comp|computing|linear|nonlinear|step|ms|\w)\b"
)


def words(heading: str) -> str:
    """One spelling: `Err_L²` and `errL2` are both `err l2`."""
    text = unicodedata.normalize("NFKC", heading[:200]).replace("∆", "Δ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\d)(?=[A-Za-z]{2})", " ", text).casefold()
    return " ".join(re.sub(r"[_^#.:,()\[\]\-]", " ", text).split())


def grid_kind(heading: str) -> str | None:
    """One of GRIDS, if the heading names a measure of the grid."""
    name = words(re.sub(r"(?<=\S)\s*[(\[=].*|(?<=[a-zA-Z]{2})[_/ ](?:[cm]?m|s|d|min)$", "", heading))
    name = re.sub(r"δ|delta", "d", name).replace("×", "x").replace("h 1", "h1")
    joined = "h-1" if re.fullmatch(r"h\^\(?-1\)?", heading) else name.replace(" ", "")
    for spelling in (joined, re.sub(r"^(?:mesh|grid)(?:size)?", "", joined)):
        for kind, pattern in _GRIDS.items():
            if re.fullmatch(pattern, spelling):
                return kind
    return None


def is_error(heading: str) -> bool:
    return bool(_ERROR.search(words(heading)))


def is_rate(heading: str) -> bool:
    name = words(_without_brackets(heading))  # `error (rate)` is an error, with its rate in brackets
    if _ORDER.search(name):
        return not re.search(r"\b(?:first|second|third|fourth|high|low|st|nd|rd|th) order", name)
    return bool(_RATE.search(name)) and _says_no_more(_ERROR.sub(" ", _RATE.sub(" ", name)))


def may_be_rate(heading: str) -> bool:
    name = words(heading)
    return bool(_RATE.search(name) or _ORDER.search(name) or re.search(r"\b[prqα]\b", name))


def is_cost(heading: str) -> bool:
    name = words(_without_brackets(heading))
    return bool(_COST.search(name)) and _says_no_more(_COST.sub(" ", name))


def is_label(heading: str) -> bool:
    return bool(_LABEL.fullmatch(words(heading)))


def _without_brackets(heading: str) -> str:
    return re.sub(r"(?<=\S)\s*[(\[].*", "", heading)


def _says_no_more(rest: str) -> bool:
    return not any(map(str.isalpha, _QUALIFIERS.sub("", rest)))
