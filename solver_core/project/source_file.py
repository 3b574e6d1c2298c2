"""The registrar's class list as it was read, from which it is written back."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from solver_core.errors import InputError
from solver_core.model import DAY_LETTERS, DAY_MINUTES
from solver_core.validation import validated


class SourceMeeting(NamedTuple):
    """A meeting as one row gives it, and the row of the sections table that it became."""

    row: int  # From 1, as a spreadsheet numbers it.
    group: int  # Of the numbered columns that it is in, or 0.
    item: int  # Its place in the lists in their cells, from 0.
    course: str
    section: str
    part: str
    days: str  # Letters, or blank where it has no time.
    start: int
    length: int
    room: str


class SectionAlias(NamedTuple):
    """What a roster may call a section: a cross-listed name, or with no course its class number."""

    course: str
    section: str
    own_course: str
    own_section: str


@dataclass(frozen=True, repr=False)
class SourceFile:
    name: str
    rows: tuple[tuple[str, ...], ...]
    header: int  # The row of the headings, from 1.
    fields: tuple[str, ...]  # How each column was read. Blank where it was left out.
    groups: tuple[int, ...]  # By column: 1 for Days1 and Room1, and so on. Otherwise 0.
    meetings: tuple[SourceMeeting, ...] = ()
    section_aliases: tuple[SectionAlias, ...] = ()
    room_aliases: tuple[tuple[str, str], ...] = ()  # Such as a building's code and a number, and the room's name.
    roomless: tuple[int, ...] = ()  # Rows of the sections table that take no room only because none is known yet.
    term: str = ""
    day_spelling: str = ""
    separator: str = ""  # Blank for a workbook.
    encoding: str = "utf-8"
    line_end: str = "\r\n"

    def __repr__(self) -> str:
        return f"<SourceFile {self.name!r}: {len(self.rows)} rows>"

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))

    @classmethod
    def from_json(cls, data: Any) -> Self:
        try:
            source = validated(cls, data)
            "".encode(source.encoding)
            if source._is_sound():
                return source
        except (LookupError, ValueError):
            pass
        raise InputError("The stored class list is damaged.")

    def _is_sound(self) -> bool:
        return (
            0 <= self.header <= len(self.rows)
            and len(self.fields) == len(self.groups)
            and self.separator in ("", ",", ";", "\t", "|")
            and self.line_end in ("\n", "\r", "\r\n")
            and all(
                0 < each.row <= len(self.rows)
                and each.item >= 0
                and set(each.days) <= set(DAY_LETTERS)
                and 0 <= each.start <= each.start + each.length <= DAY_MINUTES
                for each in self.meetings
            )
        )
