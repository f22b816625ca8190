"""The check of a saved certificate against the problem as typed. docs/verdicts.md describes the file."""

import json
from typing import Any

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.encoding import RefusedError, read_identity
from explorer.relaxation.certify.putinar import certify
from explorer.relaxation.results.certificate import Certificate


def verify(problem: Problem, saved: str | bytes) -> Certificate:
    """The saved certificate, if it is true of this problem. Otherwise an InputError says why not.

    >>> from explorer.formats.text.parser import parse
    >>> square = {"weight": "1", "base": [["1", {"x": 1}], ["-1", {}]], "constraint": 0}
    >>> saved = json.dumps({"version": 1, "bound": "-1", "squares": [square], "multipliers": []})
    >>> verify(parse("x^2 - 2*x"), saved).bound
    Fraction(-1, 1)
    """
    try:
        return _check(problem, json.loads(saved))
    except RefusedError as error:
        reason = str(error)
    except KeyError as error:
        reason = f"it has no {error}"
    except json.JSONDecodeError as error:
        reason = f"it is not JSON (line {error.lineno}, column {error.colno})"
    except (AttributeError, IndexError, RecursionError, TypeError, ValueError):
        reason = "it does not have the form of a certificate"
    raise InputError(f"The certificate is refused: {reason}.")


def _check(problem: Problem, data: Any) -> Certificate:
    version = data["version"]
    if version not in (1, 2):
        raise RefusedError(f"its version is {version!r:.40}, and only 1 and 2 are known")
    if version == 1 and data["bound"] is None:
        raise RefusedError("version 1 needs a bound")
    return certify(read_identity(problem, data))
