"""What a pointer reads off a graph."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ...engine.arrays import Floats
from ...engine.times import to_days, to_times
from ..scene import Axes, Reading, Viewport, figures

REACH = 0.07
"""How near a piece the pointer must be, as a share of the picture's height."""
_PER_DAY = {"D": 1, "m": 1440, "s": 86_400, "ms": 86_400_000}
_LAST_DAY = 2.9e6


def graph_reading(
    f: Callable[[Floats], ArrayLike], knots: Floats, name: str, x: float, y: float, port: Viewport, axes: Axes | None
) -> Reading:
    """The value is that at the x which is printed, since a rough function differs much within a pixel."""
    if not knots[0] <= x <= knots[-1]:
        return Reading()
    pixel = (port.right - port.left) / port.width
    place, written = rounded(x, pixel, axes)
    if not knots[0] <= place <= knots[-1]:
        place, written = rounded(x, pixel / 1e4, axes)
    around = place + np.linspace(-0.5, 0.5, 21) * REACH * port.height * pixel
    values = np.asarray(f(np.append(place, around).clip(knots[0], knots[-1])))
    value, reach = float(values[0]), REACH * (port.top - port.bottom)
    is_near = values.min() - reach <= y <= values.max() + reach
    piece = int(knots[1:-1].searchsorted(place, side="right")) if is_near else None
    return Reading(f"x = {written}\n{name}(x) = {to_pixel(value, port)}", (place, value), piece)


def to_pixel(value: float, port: Viewport) -> str:
    """A height, to one more digit than the pixels tell apart."""
    return _decimal(value, (port.top - port.bottom) / port.height / 4)[1]


def rounded(x: float, pixel: float, axes: Axes | None) -> tuple[float, str]:
    """A round number or time within a pixel of x, and its text."""
    if axes and axes.dates and abs(x) < _LAST_DAY:
        return _time(x, pixel)
    if axes and axes.years and 1 <= x < 9999 and pixel < 0.02:
        year = math.floor(x)
        start, end = to_days(np.array([year - 1970, year - 1969]).astype("datetime64[Y]")).tolist()
        days, text = _time(start + (x - year) * (end - start), pixel * (end - start))
        return year + (days - start) / (end - start), text
    return _decimal(x, pixel)


def _decimal(number: float, step: float) -> tuple[float, str]:
    near = round(number, -math.floor(math.log10(step)))
    return near, figures(near, 15)


def _time(days: float, pixel: float) -> tuple[float, str]:
    unit = next((unit for unit, count in _PER_DAY.items() if count * pixel >= 0.25), "ms")
    time = to_times(days + 0.5 / _PER_DAY[unit], "ms").astype(f"datetime64[{unit}]")
    return float(to_days(time)), str(time).replace("T", " ")
