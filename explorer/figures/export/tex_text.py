"""Labels and captions as LaTeX that pdflatex takes. The user's text stays text."""

import re
import unicodedata

_SIGNS = {"×": r"{\times}", "·": r"{\cdot}", "…": r"\dots ", " ": r"\ ", ",": "{,}", "ϵ": r"\epsilon ", "−": "-"}
_SIGNS |= {"→": r"\to ", "\\": r"\backslash ", "^": r"{\wedge}", "~": r"{\sim}"} | {s: f"\\{s}" for s in "_#$%&{}"}
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
"""TeX has no commands for these Greek letters."""
_ACCENTS = {"ACUTE": "acute", "GRAVE": "grave", "CIRCUMFLEX": "hat", "TILDE": "tilde", "DIAERESIS": "ddot"}
_ACCENTS |= {"MACRON": "bar", "BREVE": "breve", "CARON": "check", "RING": "mathring", "DOT": "dot"}


def _character(character: str) -> str:
    """pdflatex takes no other letters than ASCII in a formula. One that has no command goes by its name."""
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    if character in _LIKE_LATIN:
        return rf"\mathrm{{{_LIKE_LATIN[character]}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and (accent := _ACCENTS.get(unicodedata.name(marks[0]).split()[1])):
        return rf"\{accent}{{{_character(base)}}}"
    script, *words = unicodedata.name(character, "? LETTER").split()
    name = "".join(filter(str.isalpha, "".join(words).partition("LETTER")[2])).lower() or "?"
    name = name.capitalize() if character.isupper() else name
    if script == "GREEK" and "Α" <= character <= "ω" and not marks:
        return "\\" + name.replace("amda", "ambda").replace("final", "var") + " "
    return rf"\mathrm{{{name}}}"


def formula(label: str) -> str:
    r"""A label such as x₁²Δ in math mode.

    >>> formula("x₁²Δ")
    'x_{1}^{2}\\Delta '
    """
    parts = []
    for below, above, other in re.findall(r"([₀-₉]+(?:,[₀-₉]+)*)|([⁰¹²³⁴-⁹]+)|(.)", label):
        digits = unicodedata.normalize("NFKC", below or above)
        parts.append(_character(other) if other else f"{'_' if below else '^'}{{{digits}}}")
    return "".join(parts)


def words(text: str) -> str:
    """A caption in text mode. A word with more than plain letters and punctuation is a formula, with signs escaped."""
    return re.sub(r"\S*[^\sA-Za-z0-9.,:;'()/+=-]\S*", lambda word: f"${formula(word[0])}$", text)
