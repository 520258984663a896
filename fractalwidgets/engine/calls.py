"""How an object was made. Saved work and generated code both replay a call of the public interface.

An object's `_call` is the call that made it. It may also have an `_exact_call`, which rebuilds it from its own
numbers without solving anything again, or is None where that cannot be done.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.polynomial import Polynomial

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True, eq=False)
class Call:
    name: str
    """The path below the package: "interpolate", "curves.circle" or "FractalFunction.iterate"."""
    arguments: dict[str, Any]
    """By name; a method's object is "self"."""


def recorded(name: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Mark a constructor, `__init__` or method as one that saved work may call, and note each call on its result.

    Links are untrusted, so what is marked must refuse arguments that would take unbounded time or memory.
    """

    def decorate(make: Callable[P, R]) -> Callable[P, R]:
        signature = inspect.signature(make)

        @wraps(make)
        def recording(*args: P.args, **kwargs: P.kwargs) -> R:
            result = make(*args, **kwargs)
            arguments = dict(signature.bind(*args, **kwargs).arguments)
            made = arguments.pop("self") if make.__name__ == "__init__" else result
            arguments.pop("cls", None)
            if hasattr(made, "__dict__") and not any(made is value for value in arguments.values()):
                vars(made)["_call"] = Call(name, {key: _snapshot(value) for key, value in arguments.items()})
            return result

        vars(recording)["_recorded_as"] = name
        return recording

    return decorate


def call_of(made: object) -> Call:
    """The call that made an object, which must come from something `recorded`."""
    call: Call = vars(made)["_call"]
    return call


def is_made_by(thing: object, name: str) -> bool:
    return "_call" in vars(thing) and call_of(thing).name == name


def _snapshot(value: Any) -> Any:
    """A copy that the caller's later changes cannot reach."""
    if isinstance(value, list | tuple | range):
        return tuple(item if type(item) is float else _snapshot(item) for item in value)
    if isinstance(value, Polynomial):
        return value.copy()
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        return np.array(value)
    return value
