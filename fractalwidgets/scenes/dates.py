"""Dates on the x axis of a picture, and in the numbers exported with it."""

from dataclasses import replace

from ..engine.arrays import Floats, Values
from ..engine.times import to_times
from .scene import Scene


def with_dates(scene: Scene, is_dated: bool) -> Scene:
    return replace(scene, axes=replace(scene.axes, dates=True)) if is_dated and scene.axes else scene


def exported(x: Floats, is_dated: bool) -> Values:
    """A column of x for a table. Dates are to the millisecond, which is the finest that a spreadsheet reads."""
    return to_times(x, "ms") if is_dated else x
