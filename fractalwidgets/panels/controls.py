"""Widgets tied to a panel's settings."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import ipywidgets as widgets
import numpy as np

S = TypeVar("S")
Traits = dict[str, Any]
ECHO_SECONDS = 30.0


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
    group: "Control[S] | None" = None
    visible: bool = field(init=False, default=False)
    classes: tuple[str, ...] = field(init=False)
    _meant: Any = field(init=False, default=None)
    """The exact value, of which a slider may hold a rounding."""
    _sent: deque[tuple[float, Any, float]] = field(init=False, default_factory=lambda: deque(maxlen=64))
    """When the page was given each value that it may yet echo, and the coarsest step that it may round to."""

    def __post_init__(self) -> None:
        self.classes = tuple(self.widget._dom_classes)
        self._meant = getattr(self.widget, "value", None)

    def accept(self, value: Any) -> bool:
        """Whether a new value is the user's choice.

        In the page a slider rounds whatever it is given to its step, and reports that as a change.
        """
        if hasattr(self.widget, "step") and "value" in self.widget._property_lock:
            now = time.monotonic()
            echoes = [(now, self._meant, self.widget.step), *self._sent]
            if any(now - when < ECHO_SECONDS and self._rounds_to(sent, value, step) for when, sent, step in echoes):
                return False
        self._meant = value
        return True

    def expect_user(self, label: str) -> None:
        """The hand is on the slider with this label, so its earlier values may now be chosen on purpose."""
        if getattr(self.widget, "description", None) == label:
            self._sent.clear()

    def _rounds_to(self, exact: Any, value: Any, step: float) -> bool:
        if isinstance(self.widget, widgets.FloatLogSlider):
            exact, value = np.log10(exact), np.log10(value)
        return bool(np.abs(np.subtract(exact, value)).max() <= 0.501 * step)

    def _note_echoes(self, traits: Traits, changed: Traits) -> None:
        """A new range makes the page report the old value too."""
        meant, step = traits.get("value", self._meant), max(self.widget.step, traits.get("step", 0))
        if changed.keys() & {"min", "max", "step"}:
            self._sent.append((time.monotonic(), self.widget.value, step))
        if meant == self._meant and self._rounds_to(meant, self.widget.value, traits.get("step", self.widget.step)):
            changed.pop("value", None)
        if "value" in changed:
            self._sent.append((time.monotonic(), meant, step))
        self._meant = meant

    def show(self, settings: S) -> None:
        traits = self.read(settings)
        self.visible = traits is not None
        if traits is None:
            traits = {"_dom_classes": (*self.classes, "fw-hidden")}
        else:
            colour = (f"fw-colour-{traits.pop('colour')}",) if "colour" in traits else ()
            traits["_dom_classes"] = (*self.classes, *colour)
        if "options" in traits and traits["options"] != self.widget.options:
            # New options choose their first, so they go in before the value is compared.
            self.widget.options = traits.pop("options")
        changed = {name: value for name, value in traits.items() if getattr(self.widget, name) != value}
        if hasattr(self.widget, "step") and self.visible:
            self._note_echoes(traits, changed)
        # Sent together with a slider's value, these are sometimes lost in the page.
        for name in ("_dom_classes", "description", "readout_format"):
            if name in changed:
                setattr(self.widget, name, changed.pop(name))
        if not changed:
            return
        # A slider refuses bounds that cross and clamps its value, in the page too, so the range widens first.
        for name, wider in (("max", max), ("min", min)):
            if name in changed:
                setattr(self.widget, name, wider(changed[name], getattr(self.widget, name)))
        with self.widget.hold_sync():
            for name, value in changed.items():
                setattr(self.widget, name, value)
