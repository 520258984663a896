"""Cutting the text of an `.ifs` file into named entries."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

MOST_BRACES = 1_000_000
MOST_LINES = 5_000_000
NAME_NOTE = "{ ; name: "
"""Starts the comment that holds, as JSON, a name that the format cannot."""


class Entry(NamedTuple):
    name: str
    solid: bool
    body: str
    line: int
    """Where the body starts, counted from 1."""


def entries(text: str, stem: str, note: Callable[[tuple[int, str]], None]) -> Iterator[Entry]:
    """The entries in order; one without a name gets `stem`. What is passed over goes to `note`, with its line."""
    text = text.partition("\x1a")[0].replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MOST_LINES:
        raise ValueError(f"The file has more than {MOST_LINES:,} lines; split it.")
    exact = _exact_names(text)
    text = re.sub(r";.*", "", text)
    if text.count("{") + text.count("}") > MOST_BRACES:
        raise ValueError(f"The file has more than {MOST_BRACES // 2:,} entries; split it.")
    parts = re.split(r"([{}])", text)
    if len(parts) == 1:
        yield Entry(stem, False, text, 1)
        return
    line, name, solid = 1, None, False
    for part, brace in zip(parts[::2], [*parts[1::2], ""], strict=True):
        end = line + part.count("\n")
        content, heading = _split_heading(part) if brace == "{" else (part, ("", False))
        if name is not None:
            if brace != "}":
                note((line, f"{name[:60]!r} is left out: it has no closing brace"))
            else:
                yield Entry(name, solid, content, line)
        elif stray := content.lstrip():
            note((line + content.count("\n") - stray.count("\n"), "text outside any entry's braces is passed over"))
        line = end
        name, solid = (exact.get(line, heading[0] or stem), heading[1]) if brace == "{" else (None, False)


def _split_heading(part: str) -> tuple[str, tuple[str, bool]]:
    """What comes before a heading, then its name and whether it says (3D)."""
    part = part.rstrip()
    solid = part[-4:].lower() == "(3d)"
    before, _, name = (part[:-4].rstrip() if solid else part).rpartition("\n")
    return before, (name.strip(), solid)


def _exact_names(text: str) -> dict[int, str]:
    """By line."""
    names = {}
    if NAME_NOTE in text:
        for number, line in enumerate(text.split("\n"), start=1):
            quoted = line.partition(NAME_NOTE)[2]
            if quoted.startswith('"'):
                with suppress(ValueError):
                    names[number] = json.loads(quoted).encode(errors="replace").decode()
    return names


def heading(name: str, solid: bool) -> str:
    """The first line of an entry, from which `entries` recovers any name."""
    plain = "".join(c if c.isprintable() and c not in "{};" else "_" for c in name).strip() or "_"
    if plain[-4:].lower() == "(3d)":
        plain += "_"
    return f"{plain}{' (3D)' * solid} " + ("{" if plain == name else NAME_NOTE + json.dumps(name))
