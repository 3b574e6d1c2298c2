"""A class list's rows, gathered into sections and their meetings."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from solver_core.formats.registrar import codes
from solver_core.formats.registrar.dates import DateRange
from solver_core.formats.registrar.meetings import Meeting, MeetingReader, When, Where, count, split
from solver_core.formats.registrar.people import ONE_PERSON, Instructors
from solver_core.formats.registrar.reading import Reading, has_words
from solver_core.formats.registrar.review import Review
from solver_core.model import DAY_LETTERS
from solver_core.tables.cells import code, items
from solver_core.tables.names import name_key
from solver_core.tables.notes import Severity, quoted
from solver_core.tables.resources import is_nobody
from solver_core.tables.store import Cells, Table
from solver_core.wording import counted

ALL_TERMS = "all"
_NO_VALUE = frozenset(["NaN", "NULL", "null", "#N/A", "\\N"])  # As exports write a blank.
Record = dict[str, str]
Row = tuple[int, Cells, Record]  # Its number, its cells, and those of them that our table has.


@dataclass(slots=True, eq=False)
class Event:
    """A row of the sections table in the making."""

    row: int
    cells: Record
    teachers: list[str]
    when: When | None = None
    where: Where = field(default_factory=Where)
    dates: list[DateRange] = field(default_factory=list)  # None given is the whole term.
    other_rooms: list[Where] = field(default_factory=list)
    sources: list[tuple[int, Meeting]] = field(default_factory=list)  # With their rows.

    def absorb(self, other: "Event") -> None:
        self.teachers += [name for name in other.teachers if name not in self.teachers]
        self.dates = sorted({*self.dates, *other.dates}) if self.dates and other.dates else []
        self.sources += other.sources
        self.where = self.where if self.where.name else other.where
        rooms = (*self.other_rooms, other.where, *other.other_rooms)
        self.other_rooms = list({each.name: each for each in rooms if each.name not in ("", self.where.name)}.values())


@dataclass(slots=True, eq=False)
class Class:
    course: str
    section: str
    events: list[Event] = field(default_factory=list)
    number: str = ""
    cross_listed: str = ""
    link: str = ""
    enrolled: int | None = None
    limit: int | None = None
    joint_limit: int | None = None
    goes_with: list["Class"] = field(default_factory=list)
    other_names: list[tuple[str, str]] = field(default_factory=list)  # Courses and sections that were merged into it.
    key: tuple[str, str] = field(init=False)

    def __post_init__(self) -> None:
        self.key = codes.listing_key(self.course, self.section or "1")

    @property
    def name(self) -> str:
        return f"{self.course}-{self.section or 1}"

    @property
    def row(self) -> int:
        return self.events[0].row


def body_rows(reading: Reading, table: Table) -> Iterator[Row]:
    """Less repeated headings and the rows that only announce a course or a department."""
    records, blank = dict(table.records()), dict.fromkeys(table.schema.column_names, "")
    rows, header = reading.sheet.rows, reading.layout.header
    if reading.is_plain:  # Catalogue hours add rows that the file does not have.
        yield from ((number, reading.row(number), record) for number, record in records.items())
        return
    for number, row in enumerate(rows[header:], header + 1):
        if has_words(row) and not (header and row == rows[header - 1]):
            record = records.get(number) or dict(blank)
            if not _NO_VALUE.isdisjoint(row):
                row = tuple("" if text in _NO_VALUE else text for text in row)
                record = {name: "" if text in _NO_VALUE else text for name, text in record.items()}
            yield number, row, record


def rows_of_term(reading: Reading, rows: list[Row], review: Review, known: str = "") -> tuple[list[Row], str]:
    """Those of one term, and its name. `known` is the class list's."""
    terms = Counter(term for _, row, _ in rows if len(row) > 1 and (term := code(reading.cell(row, "term"))))
    if len(terms) < 2:
        if terms and reading.table == "sections" and "term" in review.given:
            review.ask("term", "Which term is to be timetabled?", {**dict.fromkeys(terms, ""), ALL_TERMS: ""})
            del review.questions["term"]
        return rows, next(iter(terms), "")
    options = {term: f"{term} ({counted(rows, 'row')})" for term, rows in terms.most_common()}
    options[ALL_TERMS] = "All of them together"
    chosen = next((term for term in options if name_key(term) == name_key(known)), "")
    if not chosen:
        first, most = terms.most_common(1)[0]
        evident = first if most >= 0.9 * terms.total() else None
        key = "term" if reading.table == "sections" or "term" not in review.questions else "roster-term"
        chosen = review.ask(key, f"Which term of {reading.sheet.name} is to be timetabled?", options, evident)
    if chosen == ALL_TERMS:
        return rows, chosen
    kept, term = [], chosen
    for row in rows:
        term = code(reading.cell(row[1], "term")) * (len(row[1]) > 1) or (chosen if reading.is_plain else term)
        if term == chosen:
            kept.append(row)
    review.say(
        Severity.INFO, f"Left out: {counted(terms.total() - terms[chosen], 'row')} of terms other than {chosen}."
    )
    return kept, chosen


class ClassReader:
    def __init__(self, reading: Reading, table: Table, review: Review) -> None:
        self._reading, self._review = reading, review
        rows, self.term = rows_of_term(reading, list(body_rows(reading, table)), review)
        year = re.search(r"20\d\d", f"{self.term} {reading.sheet.name}")
        self.meetings = MeetingReader(reading, review, int(year[0]) if year else 0)
        self._instructors = Instructors(
            (text for _, row, record in rows for text in self._teacher_cells(row, record)), review
        )
        self._has_times = reading.has_times
        headings = (reading.layout.headings[at] for at in reading.columns.get("status", ()))
        self._status_is_flag = any("cancel" in heading.lower() for heading in headings)
        self._classes: dict[tuple[str, ...], Class] = {}
        self._sections_of: Counter[str] = Counter()
        self._last: tuple[Record, Class | None] | None = None
        self._banner = ""
        self._announced: dict[str, tuple[int, str]] = {}
        for number, row, record in rows:
            self._read(number, row, record)
        self.classes = [each for each in self._classes.values() if each.events]
        names: set[tuple[str, str]] = set()
        for each in () if reading.is_plain else self.classes:
            while each.key in names:  # A section that had no name was given one that another has.
                each.section = f"{each.section or 1}b"
                each.key = codes.listing_key(each.course, each.section)
            names.add(each.key)
        offered = {each.key[0] for each in self.classes}
        for number, course in (where for key, where in self._announced.items() if key not in offered):
            review.inform("Left out, with nothing but a code: {count}, {examples}.", "row", course, number)
        for each in self.classes if self._has_times else ():
            each.events = _gathered(each.events)

    def _teacher_cells(self, row: Cells, record: Record) -> list[str]:
        reading = self._reading
        if not row:
            return [record["instructors"]]
        if reading.has("instructors") or not reading.has("last_name"):
            return reading.cells(row, "instructors")
        names = []
        firsts = reading.cells(row, "first_name")
        for at, text in enumerate(reading.cells(row, "last_name")):
            lasts = split(text)
            given = split(firsts[at], len(lasts)) if at < len(firsts) else []
            names += [
                f"{last}, {given[at]}" if at < len(given) and given[at] else last for at, last in enumerate(lasts)
            ]
        return [f"{name} {ONE_PERSON}" for name in names]

    def _read(self, number: int, row: Cells, record: Record) -> None:
        reading = self._reading
        is_lone_cell = not reading.is_plain and len(row) - row.count("") == 1 and len(reading.fields) > 3
        if is_lone_cell and not any(reading.cell(row, name) for name in ("meetings", "instructors")):
            self._banner = max(row)
            if (listing := codes.read_listing(self._banner)) and record["course"]:
                self._announced[codes.course_key(listing.course)] = number, listing.course
            return
        meetings = self.meetings.meetings(number, row)
        teachers = [name for text in self._teacher_cells(row, record) for name in self._instructors.names(text)]
        found = self._class_of(number, row, record, meetings)
        if found is None:
            return
        written = items(record["instructors"]) if reading.is_plain else ["?"]
        if written != teachers and (teachers or not all(map(is_nobody, written))):
            record["instructors"] = "; ".join(teachers)
        remote = codes.is_remote(reading.cell(row, "mode"))
        for meeting in meetings if self._has_times else meetings[:1]:
            where = meeting.where if meeting.where.name else Where(remote=remote or meeting.where.remote)
            event = Event(number, dict(record), list(dict.fromkeys(teachers)), meeting.when, where)
            event.dates, event.sources = [meeting.dates] if meeting.dates else [], [(number, meeting)]
            event.cells["session"] = reading.cell(row, "session")
            if self._has_times or not _joins_a_colleague(found, event):
                found.events.append(event)

    def _class_of(self, number: int, row: Cells, record: Record, meetings: list[Meeting]) -> Class | None:
        """None for a row that is left out. A row with no course or section of its own goes on with the one above."""
        reading = self._reading
        if not reading.is_plain:
            if not (record["course"] or record["section"] or reading.cell(row, "class_number")):
                if not ((self._last and any(each.when for each in meetings)) or (self._last and record["instructors"])):
                    return None
                record |= {name: text for name, text in self._last[0].items() if not record[name]}
                return self._last[1]
            self._name(row, record)
            if not record["course"]:
                self._review.warn(
                    "Left out, for want of a course: {count}, at {examples}.", "row", f"row {number}", number
                )
                return None
        found = None if self._is_cancelled(number, row, record) else self._find(number, row, record, meetings)
        self._last = record, found
        return found

    def _name(self, row: Cells, record: Record) -> None:
        """Takes the section and the title out of a code such as MATH-100-A or OC 3100 - Ocean Waves."""
        for name in ("course", "title", "part", "section"):
            record[name] = _as_name(record[name])
        inner = codes.read_listing(record["section"]) if len(record["section"]) > 6 else None
        if not record["course"]:
            above = codes.read_listing(self._banner)
            record["course"] = self._banner if above and not inner else self._last[0]["course"] if self._last else ""
        whole = codes.read_listing(record["course"])
        if inner and inner.section:
            record["section"], whole = inner.section, whole or inner
        if whole:
            own = not record["section"] or codes.listing_key("", whole.section) == codes.listing_key(
                "", record["section"]
            )
            record["course"] = whole.course if own or not whole.section else f"{whole.course} {whole.section}"
            record["section"], record["title"] = record["section"] or whole.section, record["title"] or whole.title
        record["course"], record["section"] = record["course"].replace(";", ","), record["section"].replace(";", ",")
        record["department"] = record["department"] or self._reading.cell(row, "subject")

    def _is_cancelled(self, number: int, row: Cells, record: Record) -> bool:
        status = self._reading.cell(row, "status")
        if status.lower() in ("y", "yes", "true", "1", "x") if self._status_is_flag else codes.is_cancelled(status):
            name = f"{record['course']}-{record['section'] or 1}"
            self._review.inform("Left out as cancelled: {count}, of {examples}.", "row", name, number)
            return True
        if not (self._status_is_flag or codes.is_status(status)):
            self._review.warn(
                "Taken as running, though the status is not one that is known: {count}, with {examples}.",
                "row",
                quoted(status),
                number,
            )
        return False

    def _find(self, number: int, row: Cells, record: Record, meetings: list[Meeting]) -> Class:
        reading, section = self._reading, record["section"]
        class_number = code(reading.cell(row, "class_number"))
        key: tuple[str, ...] = codes.listing_key(code(record["course"]), code(section) or "1")
        if not reading.is_plain and not section:  # Rows that agree in all but their teachers or dates are one section.
            key = (
                key[0],
                "",
                class_number or repr((record["part"], [each.when or number for each in meetings], meetings[0].where)),
            )
            if key not in self._classes:
                self._sections_of[key[0]] += 1
                section = class_number or str(self._sections_of[key[0]])
        elif not reading.is_plain and (same := self._classes.get(key)) and class_number not in ("", same.number):
            if any(each.cells["part"] == record["part"] for each in same.events):
                key, section = (*key, class_number), f"{section} ({class_number})"
            elif ("", class_number) not in same.other_names:
                same.other_names.append(("", class_number))
        found = self._classes.get(key)
        if found is None:
            found = self._classes[key] = Class(record["course"], section, number=class_number)
            found.cross_listed, found.link = record["cross_listed"], reading.cell(row, "link")
            found.enrolled, found.joint_limit = (count(reading.cell(row, name)) for name in ("enrolled", "cross_seats"))
            found.limit = count(record["seats"])
            if record["seats"] and found.limit is None and not reading.is_plain:
                self._review.warn(
                    "Taken as no limit: {count}, with {examples}.", "row", quoted(record["seats"]), number
                )
        return found


@lru_cache(maxsize=16384)
def _as_name(text: str) -> str:
    return re.sub(r"(?<=\d),(?=\d{3}$)", "", code(html.unescape(text)))


def _joins_a_colleague(found: Class, event: Event) -> bool:
    """Two rows that differ only in the instructor are one class, taught by both."""
    for other in found.events:
        same = other.cells | {"instructors": ""} == event.cells | {"instructors": ""} and other.dates == event.dates
        if same and not set(event.teachers) <= set(other.teachers):
            other.absorb(event)
            return True
    return False


def _gathered(events: list[Event]) -> list[Event]:
    """One event for all the rows of a meeting: one for each instructor, room, date or day."""
    if len(events) == 1:
        return events
    timed = {each.cells["part"] for each in events if each.when}
    events = [each for each in events if each.when or each.cells["part"] not in timed or each.cells["pattern"]]
    by_time: dict[object, Event] = {}
    for event in events:
        key = event.cells["part"], event.cells["weeks"], event.when, event.where.name
        if (first := by_time.setdefault(key, event)) is not event:
            first.absorb(event)
    by_dates: dict[object, Event] = {}
    for event in by_time.values():
        dated = event.cells["part"], event.cells["weeks"], event.when, tuple(event.dates)
        if (first := by_dates.setdefault(dated, event)) is not event:
            first.absorb(event)
    by_hours: dict[object, Event] = {}
    for event in by_dates.values():
        hours = event.when[1:] if event.when else event
        alike = (
            event.cells["part"],
            event.cells["weeks"],
            hours,
            event.where,
            tuple(event.dates),
            frozenset(event.teachers),
        )
        if (first := by_hours.setdefault(alike, event)) is not event and first.when and event.when:
            days = "".join(day for day in DAY_LETTERS if day in first.when.days + event.when.days)
            first.when = first.when._replace(days=days)
            first.absorb(event)
    return list(by_hours.values())
