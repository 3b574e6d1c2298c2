"""A project's timetables, locks and settings as JSON."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from solver_core.formats.project.json_text import fields_of
from solver_core.formats.project.problem_json import check_times
from solver_core.model import NO_ROOM, Enrolment, Locks, Problem, Time, Timetable
from solver_core.project.contents import Earlier, NamedTimetable, Project
from solver_core.project.published import Published
from solver_core.solving import Settings
from solver_core.validation import check_indices, check_length, check_range, require, validated


@dataclass(frozen=True)
class _Timetable:
    times: tuple[Time, ...]
    rooms: tuple[int, ...]
    ways: tuple[Enrolment, ...]
    enrolments: tuple[int, ...]  # Places in `ways`.
    unrequested: tuple[tuple[int, int], ...] = ()
    faults: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Alternative:
    name: str
    timetable: _Timetable


@dataclass(frozen=True)
class _Work:
    timetable: _Timetable
    locks: Locks
    settings: Settings
    displaced: _Timetable | None = None
    as_written: _Timetable | None = None
    alternatives: tuple[_Alternative, ...] = ()
    published: Any = None
    earlier: tuple[Any, tuple[int, ...], tuple[int, ...]] | None = None
    term_id: str = ""
    added_sources: list[str] = field(default_factory=list)


def work_to_json(project: Project) -> dict[str, Any]:
    earlier = project.earlier
    return {
        "timetable": _packed(project.timetable),
        "locks": project.locks,
        "settings": project.settings,
        "displaced": project.displaced and _packed(project.displaced),
        "as_written": project.as_written and _packed(project.as_written),
        "alternatives": [{"name": name, "timetable": _packed(timetable)} for name, timetable in project.alternatives],
        "published": project.published and project.published.to_json(),
        "earlier": earlier and (earlier.record.to_json(), *earlier[1:]),
        "term_id": project.term_id,
        "added_sources": list(map(str, project.added_sources)),
    }


def _packed(timetable: Timetable) -> dict[str, Any]:
    ways: dict[Enrolment, int] = {}
    enrolments = tuple([ways.setdefault(sections, len(ways)) for sections in timetable.enrolments])
    times, rooms = timetable.meeting_times, tuple(max(room, NO_ROOM) for room in timetable.rooms)
    return fields_of(_Timetable(times, rooms, tuple(ways), enrolments, timetable.unrequested, timetable.faults))


def work_from_json(stored: Any, problem: Problem) -> Project:
    work = validated(_Work, stored)
    check_indices("locks", work.locks.events, len(problem.events))
    check_times("locks/times", work.locks.times.values(), problem.calendar.all_weeks)
    check_range("locks/rooms", work.locks.rooms.values(), NO_ROOM, len(problem.rooms) - 1)
    require(not any("\0" in path for path in work.added_sources), "added_sources", "paths")
    earlier = work.earlier and Earlier(Published.from_json(work.earlier[0]), *work.earlier[1:])
    if earlier:
        check_indices("earlier", earlier.time_locks + earlier.room_locks, len(earlier.record.events))
    return Project(
        problem,
        _unpacked("timetable", work.timetable, problem),
        locks=work.locks,
        settings=work.settings,
        displaced=_unpacked("displaced", work.displaced, problem) if work.displaced else None,
        as_written=_unpacked("as_written", work.as_written, problem) if work.as_written else None,
        alternatives=tuple(
            NamedTimetable(it.name, _unpacked("alternatives", it.timetable, problem)) for it in work.alternatives
        ),
        published=None if work.published is None else Published.from_json(work.published),
        earlier=earlier,
        term_id=work.term_id,
        added_sources=tuple(map(Path, work.added_sources)),
    )


def _unpacked(place: str, stored: _Timetable, problem: Problem) -> Timetable:
    check_length(f"{place}/times", stored.times, len(problem.events))
    check_length(f"{place}/rooms", stored.rooms, len(problem.events))
    check_length(f"{place}/enrolments", stored.enrolments, len(problem.requests))
    check_times(f"{place}/times", {time for time in stored.times if any(time)})
    check_range(f"{place}/rooms", stored.rooms, NO_ROOM, len(problem.rooms) - 1)
    check_indices(f"{place}/enrolments", stored.enrolments, len(stored.ways))
    sections = (*(each for way in stored.ways for each in way), *(section for _, section in stored.unrequested))
    check_indices(f"{place}/ways", sections, len(problem.sections))
    check_indices(f"{place}/unrequested", (student for student, _ in stored.unrequested), len(problem.students))
    rooms = (room if time else NO_ROOM for time, room in zip(stored.times, stored.rooms, strict=True))
    if problem.policy.whole_events:
        return Timetable.of_whole_events(problem, stored.times, rooms)
    timetable = Timetable.of(problem, stored.times, rooms, map(stored.ways.__getitem__, stored.enrolments))
    return replace(timetable, unrequested=stored.unrequested, faults=stored.faults)
