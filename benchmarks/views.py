"""The kernel's time for a frame of a drag, in every view and preset of each panel."""

import statistics
import time
from collections.abc import Iterator, Sequence
from itertools import product

import ipywidgets as widgets
from driver import Driver
from report import heading, row
from sliders import SLIDERS

import fractalwidgets as fw
from fractalwidgets.panels.kinds import KINDS

SIZE = (810, 460)
FRAMES = 4


def frame_time(ui: Driver, slider: widgets.FloatSlider) -> float | None:
    """The median in milliseconds over a few small moves; None if the panel refuses them."""
    ui.request(action="fit", window=None)
    start, times = slider.value, []
    stride = (slider.max - slider.min) / 200 * (1 if start < (slider.min + slider.max) / 2 else -1)
    for move in range(1, FRAMES + 1):
        ui.frames[:] = [before := ui.frames[-1]]
        began = time.process_time()
        ui.slide(slider, start + move * stride)
        if ui.frames[-1] is not before:
            times.append(1000 * (time.process_time() - began))
    return statistics.median(times) if times else None


def situations(ui: Driver) -> Iterator[str]:
    """Each preset with each choice of each row of buttons in the toolbar."""
    rows = [each for each in ui.panel.children[0].children if isinstance(each, widgets.ToggleButtons)]
    for (preset, _), buttons in product(ui["Preset"].options, rows or [None]):
        for index in range(len(buttons.options) if buttons else 1):
            ui["Reset"].click()
            ui["Preset"].value = preset
            if buttons is None:
                yield preset
            elif buttons in ui.controls() and index < len(buttons.options):
                buttons.index = index
                yield f"{preset}, {buttons.label}"


def dragged(ui: Driver, kind: str) -> widgets.FloatSlider | None:
    """The slider of the drag benchmark, or else the first on show."""
    sliders = [each for each in ui.controls() if type(each) is widgets.FloatSlider]
    return min(sliders, key=lambda slider: slider.description != SLIDERS[kind].label, default=None)


def frame_times(kind: str) -> dict[str, float]:
    ui = Driver(fw.explore(kind=kind), SIZE)
    if SLIDERS[kind].tab:
        ui.choose(SLIDERS[kind].tab)
        ui.panel._state.initial = ui.panel._settings
    times = {name: frame_time(ui, slider) for name in situations(ui) if (slider := dragged(ui, kind))}
    ui.panel.close()
    return {name: taken for name, taken in times.items() if taken}


def main(kinds: Sequence[str]) -> None:
    heading("kernel time for a frame", "views and presets", "median", "slowest", "which is")
    for kind in kinds or KINDS:
        times = frame_times(kind)
        slowest = max(times, key=times.__getitem__)
        row(kind, len(times), f"{statistics.median(times.values()):.0f} ms", f"{times[slowest]:.0f} ms", slowest)
