"""The check of a saved certificate against the problem as typed. docs/verdicts.md describes the file.

Theorem. If each added constraint holds at every feasible point, then the extended problem has the same feasible set,
and a certificate for it is one for the problem as typed. A derivation sees only that problem, so nothing is circular.
"""

import json
from dataclasses import replace
from typing import Any

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.derivation import Derivation, read_derivation
from explorer.relaxation.certify.encoding import RefusedError, read_identity
from explorer.relaxation.certify.putinar import certify
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.seal import SEAL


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


def with_derivation(certificate: Certificate, derivation: Derivation) -> Certificate:
    """For a certificate whose problem ends with the derivation's constraints. If they do not follow, it is refused."""
    if not derivation:
        return certificate
    if flaw := derivation.flaw_in(certificate.problem):
        raise RefusedError(flaw)
    return replace(certificate, derivation=derivation.to_json(certificate.problem.variables), seal=SEAL)


def with_saved_derivation(certificate: Certificate, saved: Any) -> Certificate:
    """As `with_derivation`, for a derivation as it stands in a certificate's file."""
    return with_derivation(certificate, read_derivation(_before_adding(certificate.problem, saved), saved))


def _before_adding(problem: Problem, saved: Any) -> Problem:
    """The problem without its last inequalities, as many as the saved derivation adds."""
    count = max(0, len(problem.inequalities) - len(saved["constraints"]))
    return replace(problem, inequalities=problem.inequalities[:count])


def _check(problem: Problem, data: Any) -> Certificate:
    version = data["version"]
    if type(version) is not int or version not in (1, 2, 3):
        raise RefusedError(f"its version is {version!r:.40}, and only 1, 2 and 3 are known")
    if version == 1 and data["bound"] is None:
        raise RefusedError("version 1 needs a bound")
    if version < 3:
        return certify(read_identity(problem, data))
    try:
        derivation = read_derivation(problem, data["derivation"])
        return with_derivation(certify(read_identity(derivation.extended(problem), data)), derivation)
    except RefusedError as refusal:
        # The app can write the added constraints into the text. The same file is then a proof for that text too.
        try:
            return with_saved_derivation(certify(read_identity(problem, data)), data["derivation"])
        except RefusedError:
            raise refusal from None
