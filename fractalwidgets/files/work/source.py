"""Python expressions laid out as statements, with a name for each part that is used twice or is very long."""

import builtins
import keyword
import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

_WIDTH = 96
_WORTH_A_NAME, _OWN_STATEMENT = 22, 400
"""The lengths from which a part gets a name: if it is used twice, and if it is a list of numbers."""
# No literal holds a NUL, since repr escapes it.
_REFERENCE = re.compile("\0([0-9]+)\0")
_RESERVED = {*keyword.kwlist, *dir(builtins), "np", "fw", "Polynomial"}


class _Part(NamedTuple):
    opening: str
    items: tuple[str, ...]
    closing: str


class Source:
    """Statements made of parts. A part is known by a reference, which stands in the text of others until the end."""

    def __init__(self) -> None:
        self._numbers: dict[_Part, int] = {}
        self._hints: dict[int, str] = {}
        self._uses: Counter[int] = Counter()
        self._statements: list[tuple[str, str]] = []

    def part(self, opening: str, items: Sequence[str] = (), closing: str = "", hint: str = "") -> str:
        """The reference to items between brackets; equal parts share one. Only a part with a `hint` can be named."""
        part = _Part(opening, tuple(items), closing)
        if part not in self._numbers:
            self._numbers[part] = len(self._numbers)
            self.count_use(opening + "".join(items))
        if hint.isidentifier() and hint.isascii():
            self._hints.setdefault(self._numbers[part], hint)
        return f"\0{self._numbers[part]}\0"

    def count_use(self, text: str) -> None:
        self._uses.update(map(int, _REFERENCE.findall(text)))

    def assign(self, target: str, text: str) -> None:
        self._statements.append((target, text))
        self.count_use(text)

    def lines(self) -> list[str]:
        parts, lines = list(self._numbers), []
        taken = _RESERVED | {name for target, _ in self._statements for name in target.split(", ")}
        written: dict[int, str] = {}

        def expanded(text: str) -> str:
            return _REFERENCE.sub(lambda found: name_or_text(int(found[1])), text)

        def name_or_text(number: int) -> str:
            if number not in written:
                opening, items, closing = parts[number]
                text = _bracketed(expanded(opening), list(map(expanded, items)), closing)
                is_data = len(text) > _OWN_STATEMENT and "=" not in text and text.count("[") == 1
                if number in self._hints and (is_data or (self._uses[number] > 1 and len(text) >= _WORTH_A_NAME)):
                    name = _fresh_name(self._hints[number], taken)
                    taken.add(name)
                    lines.append(f"{name} = {text}")
                    text = name
                written[number] = text
            return written[number]

        for target, text in self._statements:
            lines.append(f"{target} = {expanded(text)}")
        return lines


def is_reference(text: str) -> bool:
    """Whether the text starts with a part, as opposed to a literal or a name."""
    return text.startswith("\0")


def _fresh_name(hint: str, taken: set[str]) -> str:
    """A hint that ends in an underscore is always numbered."""
    numbered = (f"{hint.rstrip('_')}_{k}" for k in range(1 if hint.endswith("_") else 2, len(taken) + 3))
    return hint if hint not in taken and not hint.endswith("_") else next(n for n in numbered if n not in taken)


def _bracketed(opening: str, items: list[str], closing: str) -> str:
    flat = ", ".join(items)
    if not items or (len(opening.rpartition("\n")[2]) + len(flat) <= _WIDTH - 8 and "\n" not in flat):
        return opening + flat + closing
    if len(items) == 1 and flat[0] in "[{" and flat[-1] in "]}" and "\n" in flat:
        return opening + flat + closing
    if any(mark in flat for mark in "[{'\"=\n"):
        body = ",\n".join(items)
    else:
        # Lines break between the numbers only, and not inside 1 / 3.
        numbers = ", ".join(item.replace(" ", "\0") for item in items)
        body = textwrap.fill(numbers, _WIDTH, break_on_hyphens=False).replace("\0", " ")
    return f"{opening}\n    " + body.replace("\n", "\n    ") + f",\n{closing}"
