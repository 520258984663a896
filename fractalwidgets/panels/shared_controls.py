"""Controls that several panels have."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from statistics import fmean
from typing import Any, TypeVar

import ipywidgets as widgets

from .fields import Live, now
from .form import Form

S = TypeVar("S")


def common_slider(
    form: Form[S],
    label: Live[str, S],
    values: Callable[[S], Iterable[float]],
    write: Callable[[S, float], S],
    reach: Live[float, S],
) -> widgets.Widget:
    """One slider from −reach to reach for many values. While they differ it shows their mean."""

    def mean(s: S) -> float:
        present = list(values(s))
        return present[0] if min(present) == max(present) else fmean(present)

    return form.slider(label, (mean, write), lambda s: -now(reach, s), reach)


def play_button(form: Form[Any], rewound: Callable[[Any], Any]) -> widgets.Widget:
    """For settings with a field `playing`; `rewound` gives them at the start of the animation."""
    return form.button(
        lambda s: "Pause" if s.playing else "Play",
        lambda s: replace(s, playing=False) if s.playing else replace(rewound(s), playing=True),
    )
