"""Controls that several panels have."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from statistics import fmean
from typing import Any, TypeVar

import ipywidgets as widgets

from .board import When
from .fields import Live, get, now, put
from .form import Form

S = TypeVar("S")
Widgets = list[widgets.Widget]


def shown_rows(count: int, selected: int, most: int) -> range:
    """The items that have controls: all of them if they are at most `most`, and else the selected one."""
    selected = min(selected, count - 1)
    return range(count) if count <= most else range(selected, selected + 1)


def item_chooser(
    form: Form[S],
    label: str,
    field: str,
    count: Callable[[S], int],
    *,
    colour: Live[int, S] | None = None,
    when: When[S] = None,
) -> widgets.Widget:
    """A slider that counts from 1, for a field that counts from 0 and may outlast the item that it chose."""
    number = (lambda s: min(get(s, field) + 1, count(s)), lambda s, number: put(s, field, number - 1))
    return form.slider(label, number, 1, count, whole=True, colour=colour, when=when)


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
