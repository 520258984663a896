"""The controls that bring a series into a panel: an upload or pasted cells, its columns, and a preview."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import ipywidgets as widgets
import numpy as np

from ..engine.arrays import Floats, finite
from ..engine.functions.constructors import interpolate
from ..files.series.rows import TABLE_ENDINGS
from ..gallery.series_examples import nile
from ..scenes.scene import Axes
from . import markup
from .form import Form

if TYPE_CHECKING:
    from ..files.series.table import Table

S = TypeVar("S")
MOST_POINTS = 200_000
ENDINGS = ",".join([*TABLE_ENDINGS, ".zip", ".gz"])
PREVIEW_ROWS = 3

# The arguments of `read_series` that a message may ask for, each with the control that appears when one does.
_QUESTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "dayfirst": ("Dates", {"choose…": None, "day first": True, "month first": False}),
    "decimal": ("Decimals", {"choose…": None, "point: 1,234.5": ".", "comma: 1.234,5": ","}),
    "repeats": ("Same x", {"choose…": None, "mean": "mean", "first": "first", "last": "last"}),
    "dates": ("Read x as", {"dates": True, "numbers": False}),
    "separator": ("Separator", {"choose…": None, "comma": ",", "semicolon": ";", "tab": "\t", "spaces": " "}),
}
# The same for arguments that are typed, each with its label and an example.
_TYPED = {"missing": ("No value", "-99.99"), "skip": ("Skip lines", "1"), "encoding": ("Encoding", "cp1252")}
_LABELS = {name: label for name, (label, _) in (_QUESTIONS | _TYPED).items()} | {"sheet": "Sheet", "y": "Table"}


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    x_name: str
    y_name: str
    x: Floats
    """In order. For observations it counts the rows."""
    y: Floats
    is_dated: bool = False
    """Whether x counts days since 1970."""
    in_years: bool = False
    """Whether x holds a file's dates, as the decimal years that `read_series` gives."""

    def __post_init__(self) -> None:
        x, y = finite(self.x, "x"), finite(self.y, "y")
        if x.ndim != 1 or x.shape != y.shape or x.size < 2 or (x[1:] < x[:-1]).any() or x[0] == x[-1]:
            raise ValueError("A series needs at least 2 points, with x in order and one y for each.")
        if x.size > MOST_POINTS:
            raise ValueError(f"The series has {x.size:,} points, and a panel takes {MOST_POINTS:,}; keep fewer rows.")
        object.__setattr__(self, "x", x)
        object.__setattr__(self, "y", y)

    @property
    def axes(self) -> Axes:
        return Axes(self.x_name, self.y_name, dates=self.is_dated, years=self.in_years)


def _ridge() -> Series:
    x = np.linspace(0, 1, 1201)
    f = interpolate(np.linspace(0, 1, 5), [0.1, 0.75, 0.4, 1, 0.25], [0.4, -0.35, 0.45, 0.3])
    return Series("Made-up ridge", "x", "height", x, f(x) + np.random.default_rng(0).normal(0, 0.01, x.size))


def _walk() -> Series:
    return Series("Random walk", "step", "sum", np.arange(3000.0), np.random.default_rng(4).normal(size=3000).cumsum())


def _wave() -> Series:
    x = np.linspace(0, 10, 201)
    return Series(
        "Smooth wave", "t", "y", x, np.exp(-x / 5) * np.sin(x) + np.random.default_rng(0).normal(0, 0.01, 201)
    )


EXAMPLES: dict[str, Callable[[], Series]] = {
    "Nile": lambda: Series("Nile at Aswan (Cobb 1978, via statsmodels)", "year", "flow, 10⁸ m³", *nile()),
    "Made-up ridge": _ridge,
    "Random walk": _walk,
    "Smooth wave": _wave,
}


@dataclass
class _Source:
    """The file that was brought in last, and the choices made on it. Only the resulting series is saved."""

    name: str = ""
    data: bytes = b""
    tables: "list[Table]" = field(default_factory=list)
    table: "Table | None" = None
    sheets: tuple[str, ...] = ()
    x: int | None = None
    y: int | None = None
    sheet: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    repeats: str | None = None
    dates: bool = True
    separator: str | None = None
    missing: str = ""
    skip: str = ""
    encoding: str = ""
    asked: set[str] = field(default_factory=set)
    preview: str = ""

    def read(self, observations: bool) -> Series:
        try:
            return self._series(observations)
        except ValueError as error:
            raise ValueError(self._for_panel(str(error))) from None

    def _series(self, observations: bool) -> Series:
        from ..files.series.choice import default_columns
        from ..files.series.columns import Reader
        from ..files.series.reading import paired

        self.preview = ""
        table = self.table = self.table or self._first_table()
        if self.y is None or max(self.x or 0, self.y) >= len(table.kinds):
            self.x, self.y = default_columns(table)
        columns = [self.y] if observations or self.x is None else [self.x, self.y]
        names = [table.names[column][:60] for column in columns]
        cells = [[row[i][:24] if i < len(row) else "" for i in columns] for row in table.rows[:PREVIEW_ROWS]]
        self.preview = markup.table(names, cells)
        reader = Reader(table, self.decimal, self.dayfirst, self.dates, _codes(self.missing), list(table.notes))
        if len({each.skip for each in self.tables}) > 1:
            reader.notes.append(f"Read the table from line {table.lines[0]}; “Table” chooses another.")
        if len(columns) == 2:
            x, y = paired(reader, self.x, self.y, self.repeats)
        else:
            values = reader.values(self.y)
            rows = np.flatnonzero(~np.isnan(values))
            x, y = rows.astype(np.float64), values[rows]
        series = Series(
            self.name[:80], names[0] if len(columns) == 2 else "row", names[-1], x, y, in_years=reader.dated
        )
        extent = np.sort(y)[[0, -1]] if observations else x[[0, -1]]
        summary = f"{series.name}: {y.size:,} values, from {extent[0]:.7g} to {extent[1]:.7g}."
        self.preview += markup.note("\n".join([summary, *map(self._for_panel, dict.fromkeys(reader.notes))]))
        return series

    def _first_table(self) -> "Table":
        from ..files.series.choice import chosen_table
        from ..files.series.formats import rows_of
        from ..files.series.layouts import layouts_of

        if not re.fullmatch(r"[0-9]{0,7}", self.skip.strip()):
            raise ValueError(f"{self.skip[:40]!r} is not a count; type how many lines to skip, such as 1.")
        self.tables, skip = [], int(self.skip) if self.skip.strip() else None
        encoding = self.encoding.strip() or None
        rows = rows_of(self.data, sheet=self.sheet, encoding=encoding, separator=self.separator, decimal=self.decimal)
        self.sheets = rows.sheets  # They can be chosen even if this one has no table.
        self.tables = layouts_of(rows, skip or 0)
        return chosen_table(self.tables, skip=skip)

    def _for_panel(self, message: str) -> str:
        """Point to a control where the message points to an argument."""
        found = re.search(r"; ([^;]*?)\b([a-z]+)=(\[.*?\]|[-+\w.]*\d)?([^;]*)$", message)
        if not found or found[2] not in _LABELS:
            return message
        before, name, value, after = found.groups()
        self.asked.add(name)
        if name in _TYPED and value:
            advice = f"{before.replace('give', 'type')}{value.strip('[]')} under “{_LABELS[name]}”{after}"
        else:
            advice = f"see “{_LABELS[name]}”."
        return f"{message[: found.start()]}; {advice}"


def _codes(text: str) -> tuple[float, ...]:
    words = re.sub(r"[\[\];]|,(?!\d)", " ", text.replace("−", "-")).split()
    try:
        return tuple(float(word.replace(",", ".")) for word in words)
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a number; type the code for no value, such as -99.99.") from None


def series_controls(form: Form[S], use: Callable[[S, Series], S], *, observations: bool = False) -> widgets.Widget:
    """`use` gives the settings with a new series. With `observations` one column is chosen, and y holds it."""
    source = _Source()

    def start(new: _Source) -> None:
        vars(source).update(vars(new))

    def take(s: S, name: str, data: bytes) -> S:
        start(_Source(name, data))
        return use(s, source.read(observations))

    def example(s: S, name: str) -> S:
        if not name:
            return s
        start(_Source())
        return use(s, EXAMPLES[name]())

    def option(name: str) -> tuple[Callable[[S], Any], Callable[[S, Any], S]]:
        def write(s: S, value: Any) -> S:
            if name in ("sheet", "decimal", "separator", "skip", "encoding"):  # These change the table itself.
                source.table = None
            if name in ("sheet", "table", "separator", "skip"):
                source.y = None
            setattr(source, name, value)
            return use(s, source.read(observations))

        return lambda _: getattr(source, name), write

    def choice(
        label: str, name: str, options: Callable[[], dict[str, Any]], when: Callable[[], bool]
    ) -> widgets.Widget:
        read, write = option(name)
        # Positions stand for the values, since a dropdown takes None for no choice at all.
        by_position = (
            lambda s: next((i for i, value in enumerate(options().values()) if value == read(s)), None),
            lambda s, i: s if i is None else write(s, list(options().values())[i]),
        )
        labels = lambda _: {text: i for i, text in enumerate(options())}  # noqa: E731
        return form.choice(label, by_position, labels, when=lambda _: when(), refit=True)

    def columns() -> dict[str, int]:
        names = source.table.names if source.table else []
        return {f"{i + 1}: {name[:40]}": i for i, name in enumerate(names)}

    def sheets() -> dict[str, str | None]:
        return {"the first with data": None} | {title: title for title in source.sheets}

    def tables() -> "dict[str, Table]":
        return {f"line {table.skip + 1}, {table.layout or 'as it lies'}": table for table in source.tables}

    def typed(name: str) -> widgets.Widget:
        label, example = _TYPED[name]
        return form.text(label, option(name), example, when=lambda _: name in source.asked, refit=True)

    def question(name: str) -> widgets.Widget:
        label, options = _QUESTIONS[name]
        return choice(label, name, lambda: options, lambda: name in source.asked)

    def choices() -> list[widgets.Widget]:
        return [
            choice("Sheet", "sheet", sheets, lambda: len(sheets()) > 2),
            choice("Table", "table", tables, lambda: len(source.tables) > 1),
            choice("x column", "x", lambda: {"row number": None} | columns(), lambda: bool(columns()) > observations),
            choice("Column" if observations else "y column", "y", columns, lambda: bool(columns())),
            *map(question, _QUESTIONS),
            *map(typed, _TYPED),
            form.html(lambda _: source.preview),
        ]

    examples = {"choose…": ""} | {name: name for name in EXAMPLES}
    children = [
        form.upload("Upload data", ENDINGS, take, paste=True),
        form.choice("Example", (lambda _: "", example), examples, refit=True),
        form.group(choices, lambda _: bool(source.data)),
    ]
    return form.make(widgets.VBox, "fw-group", children=children)
