"""A quarter's tables as rows of text, just as they were typed. Editing one makes a copy."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from operator import itemgetter
from typing import Any, Self

from solver_core.errors import InputError
from solver_core.foreground import giving_way
from solver_core.tables.schema import SCHEMAS, TableSchema

Cells = tuple[str, ...]


@dataclass(frozen=True, repr=False)
class Table:
    """A row keeps its number from the file through every edit, so a message means the same row here and in Excel."""

    name: str
    rows: tuple[Cells, ...] = ()
    numbers: tuple[int, ...] = field(default=(), compare=False)  # Ascending.

    def __repr__(self) -> str:
        return f"<Table {self.name}: {len(self.rows)} rows>"

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def schema(self) -> TableSchema:
        return SCHEMAS[self.name]

    def column(self, name: str) -> list[str]:
        position = self.schema.position(name)
        return [cells[position] for cells in self.rows]

    def records(self) -> Iterator[tuple[int, dict[str, str]]]:
        """The number and the cells by column of each row that is not blank."""
        names = self.schema.column_names
        for number, cells in giving_way(zip(self.numbers, self.rows, strict=True)):
            if any(cells):
                yield number, dict(zip(names, cells, strict=True))

    def with_cells(self, texts: Mapping[tuple[int, int], str]) -> Self:
        """A copy with new texts by (row index, column index)."""
        rows = list(self.rows)
        for (row, column), text in texts.items():
            rows[row] = (*rows[row][:column], text, *rows[row][column + 1 :])
        return replace(self, rows=tuple(rows))

    def with_values(self, rows: Iterable[int], texts: Mapping[str, str]) -> Self:
        """A copy in which each of these rows has new texts by column."""
        return self.with_cells({(row, self.schema.position(name)): texts[name] for row in rows for name in texts})

    def record(self, row: int) -> dict[str, str]:
        return dict(zip(self.schema.column_names, self.rows[row], strict=True))

    def with_rows(self, records: Iterable[Mapping[str, str]]) -> Self:
        """A copy with rows added at the end. Columns that a record lacks are blank."""
        names = self.schema.column_names
        added = tuple(tuple(record.get(name, "") for name in names) for record in records)
        first = self.numbers[-1] + 1 if self.numbers else 2
        return replace(self, rows=self.rows + added, numbers=(*self.numbers, *range(first, first + len(added))))

    def without_rows(self, indices: Iterable[int]) -> Self:
        kept = [True] * len(self.rows)
        for index in indices:
            kept[index] = False
        return replace(self, rows=tuple(compress(self.rows, kept)), numbers=tuple(compress(self.numbers, kept)))


@dataclass(frozen=True)
class Tables:
    requests: Table = field(default=Table("requests"))
    sections: Table = field(default=Table("sections"))
    rooms: Table = field(default=Table("rooms"))
    instructors: Table = field(default=Table("instructors"))
    bookings: Table = field(default=Table("bookings"))
    settings: Table = field(default=Table("settings"))
    patterns: Table = field(default=Table("patterns"))
    rules: Table = field(default=Table("rules"))
    students: Table = field(default=Table("students"))

    def __getitem__(self, name: str) -> Table:
        return getattr(self, name)

    def __iter__(self) -> Iterator[Table]:
        return (self[name] for name in SCHEMAS)

    def with_table(self, table: Table) -> Self:
        return replace(self, **{table.name: table})

    def renumbered(self) -> Self:
        """A copy whose rows are numbered as in a workbook written from it."""
        return type(self)(*(replace(table, numbers=tuple(range(2, len(table) + 2))) for table in self))

    @classmethod
    def of_records(cls, **records: Iterable[Mapping[str, str]]) -> Self:
        return cls(**{name: Table(name).with_rows(rows) for name, rows in records.items()})

    def to_json(self) -> dict[str, Any]:
        return {
            table.name: {"columns": table.schema.column_names, "numbers": table.numbers, "rows": table.rows}
            for table in self
        }

    @classmethod
    def from_json(cls, data: Any) -> Self:
        try:
            stored = (name for name, schema in SCHEMAS.items() if not schema.added or name in data)
            return cls(**{name: _table_from_json(name, data[name]) for name in stored})
        except (KeyError, TypeError, ValueError) as error:
            raise InputError("The stored tables are damaged.") from error


def _table_from_json(name: str, data: Any) -> Table:
    """Columns go by name, so that tables stored before a column was added still open."""
    stored, numbers = tuple(data["columns"]), tuple(data["numbers"])
    rows = tuple([tuple(cells) for cells in data["rows"]])
    well_formed = (
        len(rows) == len(numbers)
        and all(len(cells) == len(stored) for cells in rows)
        and all(type(text) is str for cells in rows for text in cells)
        and all(type(number) is int and 0 < number < 2**31 for number in numbers)
        and list(numbers) == sorted(set(numbers))
    )
    if not well_formed:
        raise ValueError(name)
    names = SCHEMAS[name].column_names
    if stored != names:
        pick = itemgetter(*(stored.index(each) if each in stored else -1 for each in names))
        rows = tuple([pick((*cells, "")) for cells in rows])
    return Table(name, rows, numbers)
