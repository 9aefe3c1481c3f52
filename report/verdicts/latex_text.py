"""Any text as LaTeX that prints it, with no package and in any engine."""

import re
import unicodedata

_TEXT = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: "{" + character + "}" for character in "[]*"},  # after \\ they would be its arguments
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    '"': r"{\ttfamily\char34}",  # babel makes it a command
    "`": "{}`",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "…": r"\dots{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_MATHEMATICS = {
    **{character: character for character in "<>|"},
    **dict(zip("−′°‖⁄", ("-", "{}'", r"{}^\circ", r"\|", "/"), strict=True)),
    **dict(
        zip("×·±≤≥≈≠", map("\\{}".format, ("times", "cdot", "pm", "le", "ge", "approx", "ne")), strict=True)
    ),
    **dict(
        zip("∫∂∞∇√→", map("\\{}".format, ("int", "partial", "infty", "nabla", "surd", "to")), strict=True)
    ),
    "∬": r"\int\!\!\int",
    **{
        letter: "\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    },
    **{
        letter: "\\" + unicodedata.name(letter).split()[-1].title().replace("Lamda", "Lambda")
        for letter in "ΓΔΘΛΞΠΣΥΦΨΩ"
    },
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u030a\u030c\u0327", "`'^~=.\"rvc", strict=True)
)
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def latex(text: str) -> str:
    """A character that LaTeX has no sign for is shown by its code point."""
    letters = re.findall(r".[\u0300-\u036f]*", " ".join(unicodedata.normalize("NFC", text).split()))
    return re.sub(r"-(?=-)", "-{}", "".join(map(_letter, letters)))


def _letter(letter: str) -> str:
    if letter in _TEXT:
        return _TEXT[letter]
    if letter in _MATHEMATICS:
        return f"\\ensuremath{{{_MATHEMATICS[letter]}}}"
    if letter.isascii() and letter.isprintable():
        return letter
    base, *marks = unicodedata.normalize("NFD", letter)
    if marks and all(mark in _ACCENTS for mark in marks):
        return "".join(f"\\{_ACCENTS[mark]}{{" for mark in reversed(marks)) + _letter(base) + "}" * len(marks)
    if (plain := unicodedata.normalize("NFKC", letter)) != letter:  # such as ², ₙ and ½
        inner = "".join(map(_letter, plain))
        script = _SCRIPTS.get(unicodedata.decomposition(letter[0]).partition(" ")[0])
        return f"\\ensuremath{{{{}}{script}{{\\mbox{{\\tiny {inner}}}}}}}" if script else inner
    return "".join(f"{{[}}U+{ord(each):04X}{{]}}" for each in letter)
