"""Undo and redo over frozen settings."""

from collections import deque
from typing import Generic, NamedTuple, TypeVar

S = TypeVar("S")
MOST_STEPS = 200


class Step(NamedTuple, Generic[S]):
    settings: S
    refits: bool
    """Whether taking this step, in either direction, leaves the window meaningless."""


class History(Generic[S]):
    def __init__(self) -> None:
        self.past: deque[Step[S]] = deque(maxlen=MOST_STEPS)
        self.future: deque[Step[S]] = deque()
        self._source: object = None

    def record(self, before: S, source: object, refits: bool) -> None:
        """Changes from one source make one step until the gesture ends, so that a whole drag undoes at once."""
        if not self._continues(source):
            self.past.append(Step(before, refits))
        self._source = source
        self.future.clear()

    def start_of(self, source: object, present: S) -> S:
        """The settings before the gesture of this source began."""
        return self.past[-1].settings if self._continues(source) else present

    def end_gesture(self) -> None:
        self._source = None

    def _continues(self, source: object) -> bool:
        return source is not None and source == self._source
