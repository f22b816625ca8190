"""Every threshold that decides what is said about a bound. docs/verdicts.md shows where each one acts.

An error is relative to the bound, or near 0 to the smaller of 1 and the objective's largest scaled coefficient.
Where a constant makes the bound larger than all the terms that vary, it is relative to those terms.
No proof depends on them for its truth. They only decide how it is sought, and whether it is close enough to a numerical
bound to stand for it, which is to be printed in its place.

Moments of descent are an improving ray of the moment SDP, which shows that the relaxation has no finite bound.
"""

import sys

AIM = 1e-6
"""The error at which a quick relaxation stops trying for a better answer."""
GOOD = 1e-5
"""The same for a slow relaxation. A proof that loses more than this is tried again in higher precision."""
ACCEPTABLE = 1e-4
"""The largest error of a bound that is reported, and the largest loss of a proof that stands for it."""

SAFETY = 3.0
"""The factor by which an error estimate is widened, since it uses the solver's solution in place of the optimal one."""
ROUNDING = 4 * sys.float_info.epsilon
"""The error of one term of the identity in floating point."""
LARGEST_RESIDUAL = 1e-5
"""How far an answer may miss a coefficient of the SOS identity, relative to the largest scaled coefficient."""
LARGEST_MOMENT_ERROR = 1e-4
"""How far the scaled moments may be from feasible, relative to the largest."""
LARGEST_MOMENT = 1e10
"""Scaled moments grow without end where there is no bound, so an answer beyond this is refused."""
FINE_DETAIL = 1e-6
"""A solver cannot tell a coefficient from a simple fraction that is nearer than this, relative to its constraint."""
SUSPECT_MOMENT = 1e4
"""If a failed answer has a scaled moment beyond this, it is worth testing whether there is a bound at all."""

DESCENT_FALL = 1e-7
"""The least fall of the objective along moments of descent, relative to the size of its terms."""
DESCENT_BALANCE = 1e-11
"""How far those moments may miss an equality, relative to the size of its terms."""
DESCENT_EIGENVALUE = 1e-6
"""How negative their blocks may be, relative to the fall or to ACCEPTABLE, whichever is smaller."""
DESCENT_NOISE = (0, 1e-9, 1e-6, 1e-3)
"""Moments below each of these shares of the largest are set to 0 in turn, before those tests."""
DESCENT_DETAIL = 1e-9
"""Those tests decide nothing where a coefficient is this near to a simple fraction, as 1 − 10⁻¹² is."""
PRECISE_DESCENT = 1e-36
"""In higher precision: how far moments of descent may be from feasible, relative to the fall."""

PRECISE_LOSS = 1e-10
"""How much of the bound a proof in higher precision gives up, so that some Gram matrices are definite."""
MARGINS = (3e-11, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5)
"""Added to the Gram diagonals, so that rounding leaves the blocks PSD. Each costs the bound about as much."""
CHEAP_ENTRIES = 2_500
"""A relaxation with at most this many Gram entries is proved without being asked, if it is quickly solved."""
