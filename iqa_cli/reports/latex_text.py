"""Any text as ASCII that pdflatex prints with no package, and in which different texts look different."""

import re
import unicodedata

from iqa_cli.spelling import escaped

_ASCII = (
    {letter: "\\" + letter for letter in "#$%&_{}"}
    | {letter: "{" + letter + "}" for letter in "[]*"}  # After a row's end, these would be read as its options.
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "`": r"\`{}", '"': r"\texttt{\char34}"}
)
_LETTERS = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "ı": "i"}
_PUNCTUATION = {"–": "textendash", "—": "textemdash", "…": "dots", "¡": "textexclamdown", "¿": "textquestiondown"}
_FORMULAS = (
    {"↑": r"\uparrow", "↓": r"\downarrow", "→": r"\rightarrow", "←": r"\leftarrow", "≥": r"\geq", "≤": r"\leq"}
    | {"×": r"\times", "−": "-", "±": r"\pm", "÷": r"\div", "·": r"\cdot", "≈": r"\approx", "≠": r"\neq"}
    | {"∞": r"\infty", "√": r"\surd", "°": r"^\circ", "¹": "^1", "²": "^2", "³": "^3"}
)
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"  # The other letters look like Latin ones.
_ACCENTS = (  # by combining mark
    {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": "."}
    | {"\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d", "\u0327": "c"}
)

_LOOKS_LIKE_A_CODE = re.compile(r"\\(?=x[0-9a-f]{2}|u[0-9a-f]{4}|U[0-9a-f]{8})")
_START_OF_A_LIGATURE = re.compile(r"([-',])(?=\1)|-(?=\\texte[mn]dash)")
_SPACE_THAT_VANISHES = re.compile(r"^ | $|(?<= ) ")


def escape(text: str) -> str:
    r"""Text that LaTeX prints as it is. What its fonts lack is spelt by its code, as in Python.

    >>> print(escape("50%_a--b.png"))
    50\%\_a-{}-b.png
    >>> print(escape("é 2×α 日"))
    \'{e} 2$\times$$\alpha$ \textbackslash{}u65e5
    """
    spelt = escaped(_LOOKS_LIKE_A_CODE.sub(r"\\x5c", text))
    source = "".join(map(_letter, spelt))
    source = _START_OF_A_LIGATURE.sub(r"\g<0>{}", source)
    return _SPACE_THAT_VANISHES.sub(r"\\textvisiblespace{}", source)


def _letter(letter: str) -> str:
    if letter.isascii() and letter.isprintable():
        return _ASCII.get(letter, letter)
    if command := _LETTERS.get(letter) or _PUNCTUATION.get(letter):
        return rf"\{command}{{}}"
    if formula := _FORMULAS.get(letter) or _greek(letter):
        return f"${formula}$"
    return _accented(letter) or _code(letter)


def _greek(letter: str) -> str | None:
    if letter not in _GREEK:
        return None
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return "\\" + (name.lower() if letter.islower() else name.capitalize())


def _accented(letter: str) -> str | None:
    """A Latin letter with one accent. One that has another spelling, such as the sign for ångström, gets its code."""
    parts = unicodedata.normalize("NFD", letter)
    base, accent = parts[0], _ACCENTS.get(parts[1:])
    if not (accent and base.isascii() and base.isalpha() and unicodedata.is_normalized("NFC", letter)):
        return None
    loses_its_dot = base in "ij" and accent not in "dc"
    return rf"\{accent}{{\{base}}}" if loses_its_dot else rf"\{accent}{{{base}}}"


def _code(letter: str) -> str:
    number = ord(letter)
    if letter.isascii():
        return rf"\textbackslash{{}}x{number:02x}"
    return rf"\textbackslash{{}}u{number:04x}" if number <= 0xFFFF else rf"\textbackslash{{}}U{number:08x}"
