"""Reading and replacing one value deep inside frozen settings, by a path such as "maps.2.angle"."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

S = TypeVar("S")
T = TypeVar("T")

Live: TypeAlias = T | Callable[[S], T]
"""A value, or a function of the settings that gives one."""

Field: TypeAlias = Live[str, S] | tuple[Callable[[S], Any], Callable[[S, Any], S]]
"""A path, or a pair of functions that read and write."""


def now(value: Any, settings: object) -> Any:
    return value(settings) if callable(value) else value


def get(settings: S, field: Field[S]) -> Any:
    if isinstance(field, tuple):
        return field[0](settings)
    value: Any = settings
    for name in now(field, settings).split("."):
        value = value[int(name)] if isinstance(value, tuple) else getattr(value, name)
    return value


def put(settings: S, field: Field[S], value: Any) -> S:
    if isinstance(field, tuple):
        return field[1](settings, value)
    changed: S = _replaced(settings, now(field, settings).split("."), value)
    return changed


def _replaced(whole: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    if isinstance(whole, tuple):
        at = int(path[0])
        return (*whole[:at], _replaced(whole[at], path[1:], value), *whole[at + 1 :])
    return replace(whole, **{path[0]: _replaced(getattr(whole, path[0]), path[1:], value)})
