"""The derivative: aᵢ·f′(uᵢ(x)) = λᵢ′(x) + Sᵢ′(x)·f(x) + Sᵢ(x)·f′(x)."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .. import entries, tables
from ..arrays import Flags, Floats, Indices
from ..existence import require_bounded
from ..operator import Coefficients, Operator
from .flat import flat_domains, samples_over
from .polynomials import HIGHEST_DEGREE, as_table, powers, series
from .transfer import Transfer, slopes

if TYPE_CHECKING:
    from ..function import FractalFunction

MARGIN = 1e-9  # Keeps rounding from admitting S = a.


def derivative(f: "FractalFunction") -> Operator:
    require_bounded(f._operator)
    if not f.is_continuous:
        jumps = f.jumps()
        i = int(np.abs(jumps).argmax())
        raise ValueError(f"f has no derivative, since it jumps by {jumps[i]:.6g} at x = {f.knots[i + 1]:.6g}.")
    scale, offset = _smooth(f._operator.scale, "scale"), _smooth(f._operator.offset, "offset")
    ratios, widths = slopes(f.knots, f.domains), np.diff(f.knots)[:, None]
    steep = f._operator.scale_norms >= np.abs(ratios) * (1 - MARGIN)
    if steep.any():
        scale, offset = _without_copies(f, steep, scale, offset)
    own = entries.from_table(tables.derivative(offset) / widths, "f′")
    if scale.shape[1] > 1:
        factor = entries.from_table(tables.derivative(scale) / widths, "f′")
        own = entries.from_rule(partial(_product_rule, own, factor, f), len(scale))
    return entries.assembled(f.knots, f.domains, entries.from_table(scale / ratios[:, None], "f′"), own)


def _smooth(parts: Coefficients, name: str) -> Floats:
    table = as_table(parts)
    if table is None:
        raise ValueError(
            f"{name} cannot be differentiated, since no polynomial of degree {HIGHEST_DEGREE} matches it on a piece; "
            "give a smooth one, or use more pieces."
        )
    return table


def _without_copies(f: "FractalFunction", steep: Flags, scale: Floats, offset: Floats) -> tuple[Floats, Floats]:
    """Fold S·f into λ on the `steep` pieces, which can be done only where f is a polynomial on their domains."""
    transfer, rough = Transfer(f.knots, f.domains), steep.copy()
    if scale.shape[1] == 1 and transfer.on_knots and offset.shape[1] <= HIGHEST_DEGREE + 1:
        rough &= ~flat_domains(f, transfer, offset)
    if rough.any():
        i, norms = int(rough.argmax()), f._operator.scale_norms
        ratio = abs(slopes(f.knots, f.domains)[i])
        verdict = "f has no derivative"
        if transfer.radius(norms) < 1 - MARGIN or scale.shape[1] > 1 or not transfer.on_knots:
            verdict = "f′ is not sure to be bounded"
        raise ValueError(
            f"{verdict}, since |S| = {norms[i]:.6g} on piece {i + 1} is not below a = {ratio:.6g}, the piece's length "
            "over its domain's; keep every |S| below its a."
        )
    copies = powers(series(samples_over(f, offset, *f._orbits.domains.T)))
    return scale * ~steep[:, None], tables.total(offset, scale * steep[:, None] * copies)


def _product_rule(own: Coefficients, factor: Coefficients, f: "FractalFunction", piece: Indices, t: Floats) -> Floats:
    a, b = f.domains[piece].T
    return own(piece, t) + factor(piece, t) * f(np.clip(a + t * (b - a), f.knots[0], f.knots[-1]))
