"""How one sheet is read: the field of each of its columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random

from solver_core.formats.registrar.dates import read_dates
from solver_core.formats.registrar.days import ENGLISH
from solver_core.formats.registrar.fields import (
    DAY_FIELDS,
    WHEN,
    Test,
    heading_words,
    is_span,
)
from solver_core.formats.tables.headings import Layout, Sheet
from solver_core.tables.store import Cells

_WORD = re.compile(r"\w")
_SAMPLED_ROWS, _SAMPLED_VALUES = 1500, 80


@dataclass(frozen=True)
class Reading:
    """How a sheet is read. `layout` has the columns that are our table's own, and `fields` has those and the rest."""

    layout: Layout
    fields: tuple[str, ...]  # By column. Blank where it is left out.
    columns: Mapping[str, tuple[int, ...]]  # By field, those that are read. Any others only repeat them.
    day_spelling: str = ENGLISH
    is_plain: bool = False  # It has all that our own format needs.
    chosen: frozenset[int] = frozenset()  # Columns that the user has settled.
    added: tuple[int, ...] = ()  # Columns that are read, though our own format has no place for them.

    @property
    def table(self) -> str:
        return self.layout.schema.name

    @property
    def sheet(self) -> Sheet:
        return self.layout.sheet

    @cached_property
    def groups(self) -> tuple[int, ...]:
        """By column: 2 for Days2, if there is another column of days."""
        numbers = [heading_words(heading)[1] for heading in self.layout.headings]
        return tuple(
            number * (self.fields.count(field) > 1) for number, field in zip(numbers, self.fields, strict=True)
        )

    @cached_property
    def samples(self) -> list[list[str]]:
        return samples_of(self.layout)

    def has(self, *fields: str) -> bool:
        return any(field in self.columns for field in fields)

    @property
    def has_times(self) -> bool:
        has_days = self.has("days", "dates", "first_day", *DAY_FIELDS) or self.table == "bookings"
        has_days = has_days or any(
            read_dates(text) for at in self.columns.get("start", ()) for text in self.samples[at] if ":" in text
        )
        by_day = self.has(*DAY_FIELDS) and any(is_span(text) for at in self._day_columns for text in self.samples[at])
        has_hours = self.has("hours") or (self.has("start") and self.has("end", "length"))
        return self.has("meetings") or by_day or (has_days and has_hours)

    @property
    def _day_columns(self) -> list[int]:
        return [index for field in DAY_FIELDS for index in self.columns.get(field, ())]

    @property
    def missing(self) -> list[str]:
        found = {
            "pattern": self.has_times,
            "times": self.has_times or self.has("dates", "first_day"),
            "course": self.table == "requests" and self.has("class_number"),
        }
        return [name for name in self.layout.missing if not found.get(name)]

    def row(self, number: int) -> Cells:
        return self.sheet.rows[number - 1] if number <= len(self.sheet.rows) else ()

    def cell(self, row: Cells, field: str, group: int = 0) -> str:
        """With numbered columns, that of the group, or else the one with no number."""
        if (indices := self.columns.get(field)) is None:
            return ""
        found = ""
        for index in indices:
            if not group or self.groups[index] == group or (group == 1 and not self.groups[index]):
                return row[index] if index < len(row) else ""
            if not self.groups[index] and field not in WHEN and index < len(row):
                found = row[index]
        return found

    def cells(self, row: Cells, field: str) -> list[str]:
        return [row[index] if index < len(row) else "" for index in self.columns.get(field, ())]

    def values(self, *fields: str) -> set[str]:
        body = self.sheet.rows[self.layout.header :]
        return {row[at] for field in fields for at in self.columns.get(field, ()) for row in body if at < len(row)}


def has_words(row: Cells) -> bool:
    return any(map(_WORD.search, row))


def samples_of(layout: Layout) -> list[list[str]]:
    """By column, some of its different values. Rows that only announce a course or a part of the report give none."""
    body, width = layout.sheet.rows[layout.header :], len(layout.headings)
    header = layout.sheet.rows[layout.header - 1] if layout.header else None
    found: list[dict[str, None]] = [{} for _ in range(width)]
    for row in body if len(body) <= _SAMPLED_ROWS else Random(0).sample(body, _SAMPLED_ROWS):
        if row != header and has_words(row) and (width < 4 or len(row) - row.count("") > 1):
            for values, text in zip(found, row, strict=False):
                if text and len(values) < _SAMPLED_VALUES:
                    values[text] = None
    return [list(values) for values in found]


def share(values: Sequence[str], test: Test) -> float:
    return sum(bool(test(text)) for text in values) / len(values) if values else 0
