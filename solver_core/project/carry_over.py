"""Carries a project's work over to changed data, and says what no longer holds."""

from collections.abc import Iterator
from dataclasses import replace

from solver_core.model import NO_ROOM, UNPLACED, Locks, Problem, Time, Timetable
from solver_core.project.contents import Earlier, NamedTimetable, Project
from solver_core.project.matching import Matching
from solver_core.project.published import Published
from solver_core.project.restoring import restored
from solver_core.rules import Violation, make_valid, rulebook
from solver_core.rules.seating import RightSections
from solver_core.tables import Tables
from solver_core.wording import listed

_NOT_THEN = "It cannot meet then"
_OUTSIDE = "outside the week"


class LostLock(str):
    """A sentence about a lock. Unlike a place or a seat, no repair brings it back."""


def with_new_data(project: Project, tables: Tables | None, problem: Problem) -> tuple[Project, tuple[str, ...]]:
    """Keep every placement, seat and lock that still holds. Also returns a sentence for each that does not.

    What an earlier change displaced comes back if the new data allows it.
    """
    matching = Matching(project.problem, problem)
    locks, lost_locks = _carry_locks(matching, project.locks)
    carried = matching.timetable(project.timetable)
    timetable, broken = make_valid(problem, carried, locks.events)
    displaced = carried if project.displaced is None else matching.timetable(project.repair_start)
    lost_places = _lost_places(matching, project.timetable, timetable, broken)
    lost = (*lost_places, *map(LostLock, lost_locks), *_lost_seats(matching, project.timetable, timetable, broken))
    changed = replace(
        project,
        problem=problem,
        tables=tables,
        draft=None,
        timetable=timetable,
        locks=locks,
        displaced=None if displaced == timetable else displaced,
        as_written=project.as_written and matching.timetable(project.as_written),
        alternatives=tuple(NamedTimetable(name, matching.timetable(each)) for name, each in project.alternatives),
        history=project.history if matching.keeps_choices else project.history.curves_only(),
    )
    changed = restored(changed, project, matching)
    if lost and changed.earlier is None:
        record = Published.of(project.problem, project.timetable)
        changed = replace(changed, earlier=Earlier(record, tuple(project.locks.times), tuple(project.locks.rooms)))
    return changed, lost


def _time_fault(problem: Problem, event: int, time: Time) -> str | None:
    fault, week = next(rulebook(problem).time_faults(event, time), None), problem.calendar.teaching_time
    in_week = time in problem.events[event].time_choices or (week.has_days_of(time) and week.has_minutes_of(time))
    return fault if in_week else f"that is {_OUTSIDE}"


def _carry_locks(matching: Matching, locks: Locks) -> tuple[Locks, list[str]]:
    old, new = matching.old, matching.new
    times, rooms, lost = {}, {}, []
    for was in sorted(locks.events):
        event, name = matching.events[was], old.event_name(was)
        if event is None:
            lost.append(f"The lock on {name} is gone with the event.")
            continue
        if was in locks.times:
            time = matching.time(locks.times[was], event)
            if fault := _time_fault(new, event, time):
                lost.append(f"{name} is no longer locked to {old.time_name(locks.times[was])}: {fault}.")
            else:
                times[event] = time
        if was in locks.rooms:
            room = matching.room(locks.rooms[was], event)
            candidates = [times[event]] if event in times else rulebook(new).times(event)
            if not (fault := _room_lock_fault(new, event, list(candidates), room, locks.rooms[was])):
                rooms[event] = room
            elif locks.rooms[was] != NO_ROOM:
                lost.append(f"{name} is no longer locked to {old.rooms[locks.rooms[was]].name}: {fault}.")
    return Locks(times, rooms), lost


def _room_lock_fault(problem: Problem, event: int, times: list[Time], room: int, old_room: int) -> str | None:
    """Why the event can use the room at none of `times`."""
    if room == NO_ROOM and old_room != NO_ROOM:
        return "that room is gone" if problem.events[event].needs_room else "it takes no room"
    faults = [next(rulebook(problem).room_faults(event, time, room), None) for time in times or [UNPLACED]]
    return faults[0] if all(faults) else None


def _lost_places(
    matching: Matching, before: Timetable, after: Timetable, broken: tuple[Violation, ...]
) -> Iterator[str]:
    old, new = matching.old, matching.new
    causes = {event: each.message for each in reversed(broken) if not each.requests for event in each.events}
    for was, (event, time, room) in enumerate(zip(matching.events, before.meeting_times, before.rooms, strict=True)):
        if not time or (event is not None and after.meeting_times[event]):
            continue
        if event is None:
            cause = "It is no longer in the data."
        elif new.events[event].tba:
            cause = "It is now TBA."
        elif _time_fault(new, event, matching.time(time, event)) == f"that is {_OUTSIDE}":
            cause = f"That time is {_OUTSIDE}."
        elif room >= 0 and matching.rooms[room] is None:
            cause = "That room is no longer in the data."
        else:
            cause = causes.get(event, "").replace(
                f"{new.event_name(event)} cannot meet on {old.time_name(time)}", _NOT_THEN
            )
        where = "" if room < 0 else f" in {old.rooms[room].name}"
        yield f"{old.event_name(was)} lost its place on {old.time_name(time)}{where}. {cause}"


def _lost_seats(matching: Matching, before: Timetable, after: Timetable, broken: tuple[Violation, ...]) -> list[str]:
    """Students who lose a section for the same cause share a sentence."""
    old, new = matching.old, matching.new
    if new.policy.whole_events:
        return []
    messages = {
        request: each.message for each in broken if each.rule != RightSections.code for request in each.requests
    }
    losers: dict[tuple[str, str], list[str]] = {}
    for was, (request, sections) in enumerate(zip(matching.requests, before.enrolments, strict=True)):
        if not sections or (request is not None and after.enrolments[request]):
            continue
        if not (now := matching.enrolment(sections)):
            cause = "The section is no longer in the data."
        elif request is None:
            cause = "The request is no longer in the data."
        elif now not in new.enrolments_for(request):
            cause = "The request is now for another section."
        elif not all(after.is_placed(new, event) for section in now for event in new.section_events[section]):
            cause = "The section is not fully placed."
        else:
            cause = messages.get(request, "The section is full.")
        name = listed(map(old.section_name, sections))
        losers.setdefault((name, cause), []).append(old.students[old.requests[was].student])
    return [
        f"{f'Student {students[0]}' if len(students) == 1 else f'{len(students):,} students'} lost a seat in "
        f"{section}. {cause}"
        for (section, cause), students in losers.items()
    ]
