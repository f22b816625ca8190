"""Turns Unicode labels and captions into LaTeX that pdflatex takes. The user's text never becomes a command."""

import re
import unicodedata

_SIGNS = {"×": r"{\times}", "·": r"{\cdot}", "…": r"\dots ", " ": r"\ ", ",": "{,}", "ϵ": r"\epsilon ", "−": "-"}
_SIGNS |= {"→": r"\to ", "\\": r"\backslash ", "^": r"{\wedge}", "~": r"{\sim}"} | {s: f"\\{s}" for s in "_#$%&{}"}
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
"""TeX has no commands for these Greek letters."""
_ACCENTS = {"ACUTE": "acute", "GRAVE": "grave", "CIRCUMFLEX": "hat", "TILDE": "tilde", "DIAERESIS": "ddot"}
_ACCENTS |= {"MACRON": "bar", "BREVE": "breve", "CARON": "check", "RING": "mathring", "DOT": "dot"}


def _character(character: str) -> str:
    """Returns one character as LaTeX for math mode, in which pdflatex takes only ASCII.

    A letter for which LaTeX has no command is written as its Unicode name, and any other unknown character as "?".
    """
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    if character in _LIKE_LATIN:
        return rf"\mathrm{{{_LIKE_LATIN[character]}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and (accent := _ACCENTS.get(unicodedata.name(marks[0]).split()[1])):
        return rf"\{accent}{{{_character(base)}}}"
    script, *words = unicodedata.name(character, "? LETTER").split()
    name = "".join(filter(str.isalpha, "".join(words).partition("LETTER")[2])).lower() or "?"
    if character.isupper():
        name = name.capitalize()
    if script == "GREEK" and "Α" <= character <= "ω" and not marks:
        # Unicode writes "lamda" and "final sigma" for TeX's lambda and varsigma.
        return "\\" + name.replace("amda", "ambda").replace("final", "var") + " "
    return rf"\mathrm{{{name}}}"


def formula(label: str) -> str:
    r"""Returns a label as LaTeX for math mode, with its raised and lowered digits as powers and indices.

    >>> formula("x₁²Δ")
    'x_{1}^{2}\\Delta '
    """
    parts = []
    for below, above, other in re.findall(r"([₀-₉]+(?:,[₀-₉]+)*)|([⁰¹²³⁴-⁹]+)|(.)", label):
        digits = unicodedata.normalize("NFKC", below or above)
        if below:
            parts.append(f"_{{{digits}}}")
        elif above:
            parts.append(f"^{{{digits}}}")
        else:
            parts.append(_character(other))
    return "".join(parts)


def words(text: str) -> str:
    """Returns a caption as LaTeX for text mode. A word with more than letters and punctuation becomes a formula."""
    return re.sub(r"\S*[^\sA-Za-z0-9.,:;'()/+=-]\S*", lambda word: f"${formula(word[0])}$", text)
