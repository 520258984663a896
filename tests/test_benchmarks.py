"""The benchmarks find their sliders by label, and run too seldom to notice that one has been renamed."""

import runpy
from pathlib import Path

import pytest
from driver import Driver

import fractalwidgets as fw
from fractalwidgets.panels.kinds import KINDS

SLIDERS = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "sliders.py"))["SLIDERS"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_slider_that_a_benchmark_drags_is_on_show(kind):
    ui, slider = Driver(fw.explore(kind=kind)), SLIDERS[kind]
    if slider.tab:
        ui.choose(slider.tab)
    assert slider.label in [getattr(control, "description", None) for control in ui.controls()]
    ui.panel.close()
