"""Undo and redo over frozen settings."""

from collections import deque
from typing import Generic, TypeVar

S = TypeVar("S")
MOST_STEPS = 200


class History(Generic[S]):
    def __init__(self) -> None:
        self.past: deque[S] = deque(maxlen=MOST_STEPS)
        self.future: deque[S] = deque()
        self._source: object = None

    def record(self, before: S, source: object) -> None:
        """Changes from one source make one step until the gesture ends, so that a whole drag undoes at once."""
        if source is None or source != self._source:
            self.past.append(before)
        self._source = source
        self.future.clear()

    def end_gesture(self) -> None:
        self._source = None
