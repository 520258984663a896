"""One slider that scales many factors together, and the button that makes them equal."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import ipywidgets as widgets
import numpy as np

from ..engine.arrays import Floats
from .fields import Field, Live, get, now, put
from .form import Form, Widgets

S = TypeVar("S")


def common_scale(
    form: Form[S],
    label: Live[str, S],
    factors: Field[S],
    reach: Live[float, S],
    *,
    owner: Callable[[S], Hashable] = lambda _: None,
    symbol: str = "S",
) -> Widgets:
    """The slider shows the factor that is largest in size, and the others keep their ratios to it.

    `owner` tells apart the sets of factors that the slider serves in turn, such as those of several operators.
    """
    # Factors that are all 0 no longer tell their ratios, so those that the slider has taken to 0 are kept here.
    kept: dict[Hashable, Floats] = {}

    def key(s: S) -> Hashable:
        return getattr(s, "preset", ""), owner(s), len(get(s, factors))

    def largest(s: S) -> float:
        present = np.asarray(get(s, factors))
        value = float(present[np.abs(present).argmax()])
        if value and key(s) in kept and not np.allclose(present / value, kept[key(s)]):
            del kept[key(s)]
        return value

    def ratios(s: S) -> Floats:
        value = largest(s)
        return np.asarray(get(s, factors)) / value if value else kept.get(key(s), np.ones(len(get(s, factors))))

    def scaled(s: S, value: float) -> S:
        if not value:
            kept[key(s)] = ratios(s)
        return put(s, factors, tuple((ratios(s) * value + 0.0).tolist()))

    def equal(s: S, _: None) -> S:
        kept.pop(key(s), None)
        return put(s, factors, (largest(s),) * len(get(s, factors)))

    slider = form.slider(label, (largest, scaled), lambda s: -now(reach, s), reach)
    button = form.make(widgets.Button, "fw-minor", description="Make equal")
    form.bind(button, lambda s: {"disabled": bool((ratios(s) == 1).all())}, equal)
    return [slider, form.also_named(f"Make {symbol} equal", button)]
