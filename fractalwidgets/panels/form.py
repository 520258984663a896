"""Controls tied to a panel's settings. Each takes `when`, a test of the settings that hides it where false."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

import ipywidgets as widgets

from ..render.upload import Inbox, Upload
from ..scenes.scene import PALETTE
from .controls import SLIDERS, Control, Traits
from .fields import Field, Live, get, now, put

S = TypeVar("S")
When: TypeAlias = Callable[[S], bool] | None


class Host(Protocol[S]):
    """What a form needs of its panel."""

    def _act(self, act: Callable[[S], object]) -> None: ...

    def _use(self, control: Control[S], value: Any) -> None: ...

    def _download(self, name: str, data: bytes) -> None: ...

    def _hand_over(self, thing: object, kind: str) -> None: ...


def span(low: float, high: float, *, inward: bool = False) -> Traits:
    """About a thousand round steps between two bounds."""
    digits = 3 - math.floor(math.log10(high - low or 1.0) + 0.5)
    ends = (low, high) if inward else (round(low, digits - 1), round(high, digits - 1))
    readout = f".{max(digits, 0)}f" if -3 <= digits <= 6 else ".4g"
    return {"min": ends[0], "max": ends[1], "step": 10.0**-digits, "readout_format": readout}


class Form(Generic[S]):
    def __init__(self, host: Host[S]) -> None:
        self._host = host
        self.controls: list[Control[S]] = []
        self.widgets: list[widgets.Widget] = []
        self._unbuilt: dict[Control[S], Callable[[], Sequence[widgets.Widget]]] = {}
        self._shared: dict[type, widgets.Widget] = {}
        self._within: Control[S] | None = None

    def make(self, kind: type[widgets.Widget], *classes: str, **traits: Any) -> widgets.Widget:
        """A widget that closes with the panel. Layouts and styles are shared, since each is a widget to open."""
        for name in ("layout", "style"):
            if name in kind.class_trait_names():
                part = getattr(kind, name).klass
                traits[name] = self._shared.get(part) or self._shared.setdefault(part, part())
        if issubclass(kind, SLIDERS):
            # The canvas reports a drag, and finds the slider's number here; the slider reports only where it ends.
            classes, traits["continuous_update"] = (*classes, f"fw-slider-{len(self.widgets)}"), False
        self.widgets.append(kind(_dom_classes=classes, **traits))
        return self.widgets[-1]

    def bind(
        self,
        widget: widgets.Widget,
        read: Callable[[S], Traits | None],
        write: Callable[[S, Any], S] | None = None,
        *,
        when: When[S] = None,
        refit: bool = False,
    ) -> widgets.Widget:
        """Tie a widget from `make` to the settings; see `Control`. With `refit` a change fits the view anew."""
        control = Control(widget, lambda s: read(s) if when is None or when(s) else None, write, refit, self._within)
        self.controls.append(control)
        if isinstance(widget, widgets.Button) and write:
            widget.on_click(lambda _: self._host._use(control, None))
        elif write and widget.has_trait("value"):
            widget.observe(lambda change: self._host._use(control, change.new), "value")
        return widget

    def slider(
        self,
        label: Live[str, S],
        field: Field[S],
        low: Live[float, S],
        high: Live[float, S],
        *,
        whole: bool = False,
        log: bool = False,
        colour: Live[int, S] | None = None,
        when: When[S] = None,
        refit: bool = False,
    ) -> widgets.Widget:
        """Its range widens to hold the value."""

        def read(s: S) -> Traits:
            value, least, most = get(s, field), now(low, s), now(high, s)
            if log:
                least, most = math.log10(min(least, value)), math.log10(max(most, value))
                traits = {"step": 0.02, "readout_format": ",.0f" if whole else ".3g"}
            else:
                traits = {} if whole else span(least, most)
                least, most = min(traits.get("min", least), value), max(traits.get("max", most), value)
            return traits | {"min": least, "max": most, "value": value} | _look(s, label, colour)

        kind = widgets.FloatLogSlider if log else widgets.IntSlider if whole else widgets.FloatSlider
        return self.bind(
            self.make(kind),
            read,
            lambda s, value: put(s, field, round(value) if whole else value),
            when=when,
            refit=refit,
        )

    def choice(
        self,
        label: str,
        field: Field[S],
        options: Live[Mapping[str, Any], S],
        *,
        when: When[S] = None,
        refit: bool = False,
    ) -> widgets.Widget:
        """Options map labels to values. With a label it is a list that drops down, without one a row of buttons."""

        def read(s: S) -> Traits:
            offered, value = now(options, s), get(s, field)
            # By index, since to ipywidgets the value None means that nothing is chosen.
            index = next((i for i, option in enumerate(offered.values()) if option == value), None)
            return {"options": tuple(offered.items()), "index": index}

        widget = self.make(widgets.Dropdown if label else widgets.ToggleButtons, description=label)
        return self.bind(widget, read, lambda s, value: put(s, field, value), when=when, refit=refit)

    def switch(self, label: str, field: Field[S], *, when: When[S] = None, refit: bool = False) -> widgets.Widget:
        box = self.make(widgets.Checkbox, description=label, indent=False)
        return self.bind(
            box, lambda s: {"value": bool(get(s, field))}, lambda s, on: put(s, field, on), when=when, refit=refit
        )

    def text(
        self,
        label: Live[str, S],
        field: Field[S],
        placeholder: str = "",
        *,
        colour: Live[int, S] | None = None,
        when: When[S] = None,
        refit: bool = False,
    ) -> widgets.Widget:
        """Taken on Enter. Text that is refused stays in the box, to be mended."""
        return self.bind(
            self.make(widgets.Text, placeholder=placeholder, continuous_update=False),
            lambda s: {"value": get(s, field)} | _look(s, label, colour),
            lambda s, text: put(s, field, text.strip()),
            when=when,
            refit=refit,
        )

    def number(self, label: Live[str, S], field: Field[S], *, when: When[S] = None) -> widgets.Widget:
        """A typed number, which no slider's step rounds."""

        def write(s: S, text: str) -> S:
            try:
                top, slash, bottom = text.replace("−", "-").partition("/")
                value = float(top) / (float(bottom) if slash else 1.0)
            except (ValueError, ZeroDivisionError):
                value = math.nan
            if not math.isfinite(value):
                raise ValueError(f"{text[:40]!r} is not a number; type one such as 0.25 or 1/3.")
            return put(s, field, value)

        return self.text(label, (lambda s: f"{get(s, field) + 0.0:.6g}", write), when=when)

    def button(
        self, label: Live[str, S], write: Callable[[S], S], *, when: When[S] = None, refit: bool = False
    ) -> widgets.Widget:
        return self.bind(
            self.make(widgets.Button), lambda s: _look(s, label, None), lambda s, _: write(s), when=when, refit=refit
        )

    def action(
        self, label: str, act: Callable[[S], object], *, enabled: When[S] = None, when: When[S] = None
    ) -> widgets.Widget:
        """A button that does something other than give new settings."""
        button = self.make(widgets.Button, description=label)
        button.on_click(lambda _: self._host._act(act))
        return self.bind(button, lambda s: {"disabled": enabled is not None and not enabled(s)}, when=when)

    def download(self, label: str, file: Callable[[S], tuple[str, bytes]], *, when: When[S] = None) -> widgets.Widget:
        """`file` gives a name and the content."""
        return self.action(label, lambda s: self._host._download(*file(s)), when=when)

    def hand_over(self, label: str, kind: str, thing: Callable[[S], object]) -> widgets.Widget:
        """Opens the thing in another kind of panel, in this one's place and with a way back."""
        return self.action(label, lambda s: self._host._hand_over(thing(s), kind))

    def upload(
        self, label: str, accept: str, write: Callable[[S, str, bytes], S], *, paste: bool = False, when: When[S] = None
    ) -> widgets.Widget:
        """`accept` lists endings, as ".csv,.txt"; `write` gets the file's name and content."""
        inbox, widget = Inbox(), self.make(Upload, description=label, accept=accept, paste=paste)

        def take(s: S, part: tuple[dict[str, Any], Sequence[Any]]) -> S:
            file = inbox.receive(*part)
            return write(s, *file) if file else s

        self.bind(widget, lambda _: {}, take, when=when, refit=True)
        control = self.controls[-1]
        widget.on_msg(lambda _, message, buffers: self._host._use(control, (message, buffers)))
        return widget

    def html(self, read: Callable[[S], str], *, when: When[S] = None) -> widgets.Widget:
        """`read` builds its HTML with `markup`."""
        return self.bind(self.make(widgets.HTML), lambda s: {"value": read(s)}, when=when)

    def row(self, children: Sequence[widgets.Widget], *, when: When[S] = None) -> widgets.Widget:
        return self.bind(self.make(widgets.HBox, "fw-row", children=children), lambda _: {}, when=when)

    def group(self, build: Callable[[], Sequence[widgets.Widget]], when: Callable[[S], bool]) -> widgets.Widget:
        """Controls that are made when first shown, and read only while shown."""
        box = self.bind(self.make(widgets.VBox, "fw-group"), lambda _: {}, when=when)
        self._unbuilt[self.controls[-1]] = build
        return box

    def tabs(
        self, field: Field[S], pages: Mapping[str, tuple[str, Callable[[], Sequence[widgets.Widget]]]]
    ) -> list[widgets.Widget]:
        """`pages` maps each value of the field to its label and to what builds its controls."""
        chooser = self.choice("", field, {label: name for name, (label, _) in pages.items()})
        self.controls[-1].classes = ("fw-tabs",)

        def page(name: str) -> widgets.Widget:
            return self.group(pages[name][1], lambda s: get(s, field) == name)

        return [chooser, *map(page, pages)]

    def control_of(self, number: int) -> Control[S]:
        return next(control for control in self.controls if control.widget is self.widgets[number])

    def show(self, settings: S, *, skip: Control[S] | None = None) -> None:
        built = []
        # A group comes before its members, which building it appends to the list.
        for control in self.controls:
            if control.group and not control.group.visible:
                control.visible = False
            elif control is not skip:
                control.show(settings)
            if control.visible and control in self._unbuilt:
                built.append((control.widget, self._build(control)))
        for box, children in built:
            box.children = children

    def only(self, labels: Sequence[str], settings: S) -> list[widgets.Widget]:
        """The controls with these labels, taken out of their tabs and groups."""
        for control in self.controls:
            if control in self._unbuilt:
                self._build(control)
        found: dict[str, Control[S]] = {}
        options: dict[str, Control[S]] = {}
        self.show(settings)
        for control in sorted(self.controls, key=lambda control: not control.visible):
            # A control of a hidden group may have nothing to read in these settings.
            with suppress(ValueError, LookupError, AttributeError, TypeError):
                if control.write and (traits := control.read(settings)) is not None:
                    label = traits.get("description") or getattr(control.widget, "description", "")
                    for name in [label] if label else [option for option, _ in traits.get("options", ())]:
                        (found if label else options).setdefault(name, control)
        found = options | found
        for label in labels:
            if label not in list(found):
                raise ValueError(f"controls names {label!r}; choose among {', '.join(found)}.")
        self.controls = list(dict.fromkeys(found[label] for label in labels))
        for control in self.controls:
            control.group = None
        return [control.widget for control in self.controls]

    def _build(self, group: Control[S]) -> Sequence[widgets.Widget]:
        self._within = group
        try:
            return self._unbuilt.pop(group)()
        finally:
            self._within = None

    def close(self) -> None:
        for widget in (*self.widgets, *self._shared.values()):
            widget.close()


def _look(settings: object, label: Any, colour: Any) -> Traits:
    traits = {"description": now(label, settings)}
    return traits if colour is None else traits | {"colour": now(colour, settings) % len(PALETTE)}
