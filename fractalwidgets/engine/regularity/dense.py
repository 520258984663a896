"""Whether the points without a derivative are dense (*Histopolation*, Theorem 2.3).

With global domains, smooth λ and constant S ≠ 0, every interval holds a copy of f plus a smooth function. So one point
without a derivative makes a dense set of them. A jump or a corner at a knot is such a point. So is the fixed point of
a map with |Sᵢ| ≥ aᵢ, unless f is smooth throughout: the theorem as printed overlooks that exception.
"""

from ..calculus.derivative import MARGIN, derivative
from ..calculus.flat import flat_domains
from ..calculus.polynomials import as_table
from ..core.existence import require_bounded
from ..core.operator import Operator
from ..core.transfer import Transfer
from .table import Membership, Verdict


def densely_nondifferentiable(operator: Operator) -> Membership:
    require_bounded(operator)
    factors = operator.scale_norms / operator.ratios
    verdict, reason = _decided(operator, bool(factors.max() >= 1 - MARGIN))
    least, largest = float(factors.min()), float(factors.max())
    return Membership("no derivative on a dense set", verdict, least, largest, "Histopolation 2.3", reason)


def _decided(operator: Operator, is_steep: bool) -> tuple[Verdict, str]:
    offset = as_table(operator, operator.offset)
    if offset is None:
        return "not decided", "λ is not seen to be smooth"
    if not operator.scale_norms.all():
        return "no", f"S = 0 on piece {operator.scale_norms.argmin() + 1}, where f is as smooth as λ"
    if operator.scale.degree or not operator.is_global:
        return "not decided", "the test needs constant S and the whole interval as every domain"
    if not operator.is_continuous:
        return "yes", "f jumps at a knot, and every interval holds a copy of the jump"
    if is_steep:
        if flat_domains(operator, Transfer(operator.knots, operator.domains), offset).all():
            return "no", "f equals a polynomial up to rounding, although some |Sᵢ| ≥ aᵢ"
        return "yes", "some |Sᵢ| ≥ aᵢ, so f has no derivative at that map's fixed point, nor at the point's images"
    if derivative(operator).is_continuous:
        return "no", "f is of class C¹"
    return "yes", "f has a corner at a knot, and every interval holds a copy of the corner"
