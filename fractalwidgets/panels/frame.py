"""The frame that every panel shares: one frozen settings value, its history, and the one place that catches errors."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import ipywidgets as widgets

from ..render.canvas import Canvas
from ..scenes.scene import Scene, Viewport
from .controls import Control, Traits, close_all, styled
from .history import History

S = TypeVar("S")


class Panel(widgets.VBox, Generic[S]):  # type: ignore[misc]
    """A live picture with its controls. A subclass says what its controls, scene and gestures are."""

    _hint = ""

    def __init__(self, settings: S) -> None:
        self._settings = self._initial = settings
        self._fit()
        super().__init__()
        self._history: History[S] = History()
        self._controls: list[Control[S]] = []
        self._problem = ""
        self._showing = False
        self._canvas = Canvas(self._scene, self._fit)
        self._canvas.on_msg(self._receive)
        history = self._history
        buttons = [
            self._button("Undo", lambda: self._travel(history.past, history.future), lambda: bool(history.past)),
            self._button("Redo", lambda: self._travel(history.future, history.past), lambda: bool(history.future)),
            self._button("Reset", lambda: self._change(self._initial, refit=True), lambda: True),
        ]
        toolbar = widgets.HBox([*self._toolbar(), styled(widgets.HBox(buttons), "fw-push")])
        body = widgets.HBox([self._canvas, styled(widgets.VBox(self._sidebar()), "fw-side")])
        self.children = [styled(toolbar, "fw-row"), styled(body, "fw-body")]
        self.add_class("fw-panel")
        self._show_controls()

    def close(self) -> None:
        """Close the panel and every widget in it."""
        if getattr(self, "comm", None) is not None:
            close_all(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._status()}>"

    def _toolbar(self) -> Sequence[widgets.Widget]:
        raise NotImplementedError

    def _sidebar(self) -> Sequence[widgets.Widget]:
        raise NotImplementedError

    def _fit(self) -> Viewport:
        raise NotImplementedError

    def _scene(self, viewport: Viewport) -> Scene:
        raise NotImplementedError

    def _status(self) -> str:
        """What the mathematics says now. Raises ValueError if the settings are impossible."""
        raise NotImplementedError

    def _gesture(self, action: str, kind: str, index: int, x: float, y: float) -> S:
        """The settings after a "drag" or "remove" of a handle, or an "add" at a point."""
        raise NotImplementedError

    def _next_step(self) -> S | None:
        """The next settings of an animation that is playing."""
        return None

    def _bind(
        self,
        widget: widgets.Widget,
        read: Callable[[S], Traits | None],
        write: Callable[[S, Any], S] | None = None,
        *,
        refit: bool = False,
    ) -> widgets.Widget:
        """Tie a widget to the settings; see `Control`."""
        control = Control(widget, read, write, refit)
        self._controls.append(control)
        if isinstance(widget, widgets.Button) and write:
            widget.on_click(lambda _: self._use(control, None))
        elif write:
            widget.observe(lambda change: self._use(control, change.new), "value")
        return widget

    def _button(self, label: str, act: Callable[[], None], enabled: Callable[[], bool]) -> widgets.Widget:
        def click(_: object) -> None:
            with self._guarded():
                act()

        button = widgets.Button(description=label)
        button.on_click(click)
        return self._bind(button, lambda _: {"disabled": not enabled()})

    def _use(self, control: Control[S], value: Any) -> None:
        if self._showing or control.write is None:
            return
        # Text that was refused stays in its box, to be mended.
        with self._guarded(keep=control if isinstance(control.widget, widgets.Text) else None):
            if control.accept(value):
                source = control if hasattr(control.widget, "step") else None
                self._change(control.write(self._settings, value), source, refit=control.refit)

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if message["type"] == "gesture":
            self._history.end_gesture()
            for control in self._controls:
                control.expect_user()
        elif message["type"] == "hello":
            self._canvas.call_roll()
        elif message["type"] == "request":
            with self._guarded():
                self._answer(message)
            self._canvas.send({"type": "done", "view": message["view"]})

    def _answer(self, request: dict[str, Any]) -> None:
        self._canvas.place(request)
        action = request.get("action")
        if action in ("drag", "add", "remove"):
            handle = (str(request["kind"]), int(request["index"]))
            settings = self._gesture(action, *handle, float(request["x"]), float(request["y"]))
            self._change(settings, handle if action == "drag" else None)
        elif action == "advance":
            # Every view keeps time, but only one may move the animation on.
            if request["view"] == next(iter(self._canvas.views)) and (step := self._next_step()):
                self._adopt(step)
        else:
            self._redraw(self._problem, only=request["view"])

    def _change(self, settings: S, source: object = None, *, refit: bool = False) -> None:
        before = self._settings
        self._adopt(settings, refit=refit)
        self._history.record(before, source)

    def _travel(self, origin: deque[S], destination: deque[S]) -> None:
        if origin:
            before = self._settings
            self._adopt(origin[-1], refit=self._needs_refit(origin[-1]))
            origin.pop()
            destination.append(before)
            self._history.end_gesture()

    def _needs_refit(self, other: S) -> bool:
        """Whether going back or forth to other settings leaves the present window meaningless."""
        return False

    def _adopt(self, settings: S, *, refit: bool = False) -> None:
        """Settings are kept only once they have been drawn."""
        before, self._settings = self._settings, settings
        try:
            if not self._canvas.views:
                self._scene(self._fit())
            self._redraw("", refit=refit)
        except BaseException:
            self._settings = before
            raise
        self._problem = ""

    def _redraw(self, problem: str, *, refit: bool = False, only: str | None = None) -> None:
        playing = self._next_step() is not None
        status = {"status": self._status(), "problem": problem, "hint": self._hint, "playing": playing}
        self._canvas.redraw(status, refit=refit, only=only)

    @contextmanager
    def _guarded(self, keep: Control[S] | None = None) -> Iterator[None]:
        """ipywidgets swallows what a callback raises, so every callback runs in here."""
        try:
            yield
        except Exception as error:
            self._problem = str(error) if isinstance(error, ValueError) else f"That could not be done: {error!r}."
            self._canvas.send({"type": "problem", "problem": self._problem})
            self._show_controls(keep)
        else:
            self._show_controls()

    def _show_controls(self, keep: Control[S] | None = None) -> None:
        self._showing = True
        try:
            for control in self._controls:
                if control is not keep:
                    control.show(self._settings)
        finally:
            self._showing = False
