"""A lecture's worth of random changes on each panel, watching the kernel's memory and its widgets."""

import gc
import random
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from itertools import cycle, islice

import psutil
from driver import Driver
from ipywidgets.widgets.widget import _instances
from report import heading, row

import fractalwidgets as fw
from fractalwidgets.panels.kinds import KINDS

CHANGES = 5000
WARM = 2500
PANELS = 200


def lecture(kind: str) -> tuple[object, ...]:
    ui, dice, faults, blanks, marks = Driver(fw.explore(kind=kind)), random.Random(0), [], 0, []
    slowest = 0.0
    for change in range(1, CHANGES + 1):
        start = time.process_time()
        ui.fiddle(dice)
        slowest = max(slowest, time.process_time() - start)
        faults += [ui.problem] * ("could not be done" in ui.problem)
        blanks += not ui.scene["layers"]
        del ui.frames[:-1], ui.messages[:]
        if change in (WARM, CHANGES):
            gc.collect()
            marks.append((psutil.Process().memory_info().rss / 1e6, len(_instances)))
    (early, few), (late, many) = marks
    return (
        kind,
        ui.frames[-1]["revision"],
        f"{len(faults)} {''.join(faults[:1])}".strip(),
        blanks,
        f"{early:.0f} → {late:.0f} MB",
        f"{few} → {many}",
        f"{slowest:.1f} s",
    )


def closing(kinds: Sequence[str]) -> None:
    before = len(_instances)
    for kind in islice(cycle(kinds), PANELS):
        fw.explore(kind=kind).close()
    heading("panels made and closed", "widgets left")
    row(PANELS, len(_instances) - before)


def main(kinds: Sequence[str]) -> None:
    heading(
        f"{CHANGES:,} random changes",
        "taken",
        "errors",
        "blank pictures",
        f"memory after {WARM:,} and at the end",
        "widgets",
        "slowest change",
    )
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
        for finished in as_completed([pool.submit(lecture, kind) for kind in kinds or KINDS]):
            row(*finished.result())
    closing(kinds or list(KINDS))
