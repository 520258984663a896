"""Widgets tied to a panel's settings."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import ipywidgets as widgets

S = TypeVar("S")
Traits = dict[str, Any]


@dataclass(eq=False)
class Control(Generic[S]):
    """A widget with its two directions.

    `read` gives the widget's traits for some settings (with "colour" for its piece's), or None to hide it.
    `write` gives the settings after the user has chosen a value; a button passes None.
    """

    widget: widgets.Widget
    read: Callable[[S], Traits | None]
    write: Callable[[S, Any], S] | None = None
    refit: bool = False
    _classes: tuple[str, ...] = field(init=False)

    def __post_init__(self) -> None:
        self._classes = tuple(self.widget._dom_classes)

    def show(self, settings: S) -> None:
        traits = self.read(settings)
        if traits is None:
            traits = {"_dom_classes": (*self._classes, "fw-hidden")}
        else:
            colour = (f"fw-colour-{traits.pop('colour')}",) if "colour" in traits else ()
            traits["_dom_classes"] = (*self._classes, *colour)
        changed = {name: value for name, value in traits.items() if getattr(self.widget, name) != value}
        if not changed:
            return
        with self.widget.hold_sync():
            # A slider refuses bounds that cross and clamps its value, so the range widens first and narrows last.
            for name, wider in (("max", max), ("min", min)):
                if name in changed:
                    setattr(self.widget, name, wider(changed[name], getattr(self.widget, name)))
            for name, value in changed.items():
                setattr(self.widget, name, value)


def styled(widget: widgets.Widget, *classes: str) -> widgets.Widget:
    widget._dom_classes = classes
    return widget


def close_all(widget: widgets.Widget) -> None:
    """ipywidgets closes neither children, layouts nor styles by itself."""
    for part in (*getattr(widget, "children", ()), getattr(widget, "layout", None), getattr(widget, "style", None)):
        if isinstance(part, widgets.Widget):
            close_all(part)
    widgets.Widget.close(widget)
