"""Controls that several panels have."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import ipywidgets as widgets

from .controls import Traits
from .fields import Live, now
from .form import Form, span

S = TypeVar("S")


def common_slider(
    form: Form[S],
    label: Live[str, S],
    values: Callable[[S], Iterable[float]],
    write: Callable[[S, float], S],
    reach: Live[float, S],
) -> widgets.Widget:
    """One slider from −reach to reach for many values.

    It is left alone while they differ: following their mean would cost a message at every step of a drag.
    """

    def read(s: S) -> Traits:
        distinct, traits = set(values(s)), span(-now(reach, s), now(reach, s)) | {"description": now(label, s)}
        if len(distinct) != 1:
            return traits
        value = distinct.pop()
        return traits | {"min": min(traits["min"], value), "max": max(traits["max"], value), "value": value}

    return form.bind(form.make(widgets.FloatSlider), read, write)


def play_button(form: Form[Any], rewound: Callable[[Any], Any]) -> widgets.Widget:
    """For settings with a field `playing`; `rewound` gives them at the start of the animation."""
    return form.button(
        lambda s: "Pause" if s.playing else "Play",
        lambda s: replace(s, playing=False) if s.playing else replace(rewound(s), playing=True),
    )
