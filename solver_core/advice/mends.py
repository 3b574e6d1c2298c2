"""The smallest changes that would place an unplaced event or meet an unmet request."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from operator import itemgetter
from typing import Self

from solver_core.advice.comparison import sections_name
from solver_core.advice.editing.chains import LONGEST_CHAIN, Aim, Checkpoint, carry_on
from solver_core.advice.editing.forcing import forced_places
from solver_core.advice.edits import Editor
from solver_core.advice.locking import broken_locks
from solver_core.advice.proposals import Proposal
from solver_core.advice.suggestions import Outcome, outcomes
from solver_core.errors import InputError
from solver_core.model import DataChange, Enrolment, Place, changed_problem
from solver_core.rules import RoomGoal
from solver_core.rules.seating import Capacity, RightSections
from solver_core.wording import counted, event_names, listed, student_of

SHOWN_MENDS = 4
MOST_AIMS = 12
SEARCHED_AIMS = 3  # Long chains are sought from no more than this many events.


@dataclass(frozen=True)
class Mend:
    """The proposal holds once the data is changed and the events are unlocked. Without one, the title says it all."""

    title: str
    proposal: Proposal | None = None
    changes: tuple[DataChange, ...] = ()
    unlocks: tuple[int, ...] = ()
    room_for: int | None = None  # It is to add a room that suits this event.
    section_like: int | None = None  # It is to add a section like this one.

    @property
    def changes_data(self) -> bool:
        return bool(self.changes) or self.room_for is not None or self.section_like is not None

    @property
    def steps(self) -> tuple[str, ...]:
        """What follows the title."""
        changes = (f"{change.words}." for change in self.changes if not self.title.endswith(change.words))
        if self.proposal is None:
            return ()
        told = self.title.endswith(self.proposal.name) and len(self.proposal.moves) == 1
        return (*changes, *self.proposal.steps[told:])

    @classmethod
    def of(cls, proposal: Proposal) -> Self:
        return cls(proposal.name, proposal)


def mend_event(editor: Editor, event: int, checkpoint: Checkpoint = carry_on) -> list[Mend]:
    """Moves if any will do; then unlocking; then changes to the data, or a bump. The smallest comes first."""
    if editor.timetable.is_placed(editor.problem, event):
        return []
    if moves := _placing_moves(editor, event, checkpoint):
        mends = list(map(Mend.of, moves))
        if -moves[-1].effect.unmet < editor.base.seats_needed(event):
            forced = _forced(editor, event, checkpoint)
            mends += [mend for mend in forced if mend.proposal and mend.proposal.effect[0] < moves[-1].effect[0]]
        return mends[:SHOWN_MENDS]
    mends = []
    if editor.locks.events:
        unlocked = Editor(editor.problem, editor.timetable)
        mends += [_unlocking(editor, Mend.of(proposal)) for proposal in _placing_moves(unlocked, event, checkpoint)[:1]]
    mends += _forced(editor, event, checkpoint)
    return [*mends, *_new_room(editor, event)][:SHOWN_MENDS] or [_last_resort(editor, event, checkpoint)]


def mend_request(editor: Editor, request: int, checkpoint: Checkpoint = carry_on) -> list[Mend]:
    """A change of section if that will do; then moves; then unlocking, changes to the data, or giving up a course."""
    problem, course = editor.problem, editor.problem.requests[request].course
    if editor.timetable.enrolments[request]:
        return []
    if problem.policy.whole_events:
        return mend_event(editor, course, checkpoint)
    ways, code = editor.base.ways(request), problem.course_name(course)
    if not ways:
        return [Mend(f"Correct or remove {code} in the requests table, or add a section of it")]
    if seating := _seated(editor, request):
        return [Mend.of(seating)]
    mends = list(map(Mend.of, _seating_moves(editor, request, checkpoint)))
    if not mends and editor.locks.events:
        unlocked = Editor(problem, editor.timetable)
        mends += [
            _unlocking(editor, Mend.of(proposal)) for proposal in _seating_moves(unlocked, request, checkpoint)[:1]
        ]
    mends += islice(_seating_changes(editor, request, checkpoint), 2)
    if not mends:
        mends += _seat_and_moves(editor, request, checkpoint)
        mends += islice(_forced_moves(editor, request, checkpoint), 2)
    if not mends and (parts := editor.unplaced_parts(section for way in ways for section in way)):
        for mend in mend_event(editor, parts[0], checkpoint):
            only_a_start = mend.proposal and not mend.proposal.timetable.enrolments[request]
            mends.append(replace(mend, title=f"First step: {mend.title}") if only_a_start else mend)
    if not mends:
        mends += islice(_trades(editor, request), 2)
        for change in islice(_full_sections(editor, request), 1):
            mends.append(Mend(f"{change.words} in the sections table, and then try Repair"))
    if not any(mend.proposal and not mend.changes and mend.proposal.effect.helps for mend in mends):
        mends[SHOWN_MENDS - 1 :] = [_new_section(editor, request)]
    return mends[:SHOWN_MENDS]


def _placing_moves(editor: Editor, event: int, checkpoint: Checkpoint) -> list[Proposal]:
    """The best of the shortest chains, and longer ones only where they meet more requests."""
    kept: list[Outcome] = []
    for found in outcomes(editor, Aim(event), checkpoint):
        helpful = [each for each in found if each.effect.helps and (not kept or each.effect[0] < kept[-1].effect[0])]
        kept += helpful[:1]
        if kept and -kept[-1].effect.unmet >= editor.base.seats_needed(event):
            kept += [each for each in helpful[1:] if each.length == 1]
            break
    return [editor.propose(editor.rearranged(dict(each.places))) for each in kept[:SHOWN_MENDS]]


def _unlocking(editor: Editor, mend: Mend) -> Mend:
    """A mend that was found without regard to the locks, headed by the unlocking that it needs."""
    assert mend.proposal
    events = tuple(broken_locks(editor.locks, editor.timetable, mend.proposal.timetable))
    return replace(mend, title=f"Unlock {event_names(editor.problem, events)}", unlocks=events) if events else mend


def _with_changes(editor: Editor, changes: tuple[DataChange, ...]) -> Editor:
    return Editor(changed_problem(editor.problem, changes), editor.timetable, editor.locks) if changes else editor


def _changing(editor: Editor, changed: Editor, proposal: Proposal, changes: tuple[DataChange, ...]) -> Mend:
    """The proposal was made by `changed`. A room's new size alters the soft cost of its other classes too."""
    weights, goals = editor.problem.weights, editor.options.book.goals(RoomGoal) if changes else []
    gains = (weights[goal.name] * (goal.count(changed.occupancy) - goal.count(editor.occupancy)) for goal, _ in goals)
    effect = proposal.effect._replace(soft_cost=round(proposal.effect.soft_cost + sum(gains), 6))
    return Mend(changes[0].words if changes else proposal.name, replace(proposal, effect=effect), changes)


def _forced(editor: Editor, event: int, checkpoint: Checkpoint) -> list[Mend]:
    """By a change of data or by a bump. Those that help come first; then those that bump least; then the simpler."""
    ranked = []
    for _, place, changes, _ in forced_places(editor.base, Aim(event), checkpoint):
        changed = _with_changes(editor, changes)
        if changed.refusal(event, *place):
            continue
        proposal = changed.move(event, *place)
        mend = _changing(editor, changed, proposal, changes)
        ranked.append(((not proposal.effect.helps, proposal.effect.unplaced, len(changes)), mend))
    return [mend for _, mend in sorted(ranked, key=itemgetter(0))]


def seats_of_new_room(editor: Editor, event: int) -> int:
    limit = editor.problem.sections[editor.problem.events[event].section].seat_limit or 1
    return max(limit, editor.base.seats_needed(event), editor.options.book.least_seats(event))


def _new_room(editor: Editor, event: int) -> Iterator[Mend]:
    problem, details = editor.problem, editor.problem.events[event]
    if not details.needs_room or details.room_choices is not None or event in editor.locks.rooms:
        return
    if times := [time for time in editor.options.times(event) if not editor.layout.time_obstacles(event, time)]:
        time = min(times, key=editor.base.busy_counter(event))
        needs = listed([counted(seats_of_new_room(editor, event), "seat"), *sorted(details.features)], 6)
        yield Mend(f"Add a room with {needs}, free at a time such as {problem.time_name(time)}", room_for=event)


def _last_resort(editor: Editor, event: int, checkpoint: Checkpoint) -> Mend:
    """Unlocking together with a change of data or a bump, unless there is no time or room to speak of."""
    problem = editor.problem
    if forced := _forced(Editor(problem, editor.timetable), event, checkpoint):
        return _unlocking(editor, forced[0])
    if not problem.events[event].time_choices:
        return Mend(f"Give {problem.event_name(event)} a meeting pattern that fits the week")
    return Mend("Add a room", room_for=event)


def _seated(editor: Editor, request: int) -> Proposal | None:
    """The request met with no event moved, if it can be."""
    draft = editor.rearranged({}, request)
    if not (way := draft.enrolments[request]):
        return None
    return editor.propose(draft, f"Seat {student_of(editor.problem, request)} in {sections_name(editor.problem, way)}")


def _aims(editor: Editor, request: int) -> list[Aim]:
    """The events whose move could let the student in, the least attended first."""
    problem, base, layout = editor.problem, editor.base, editor.layout
    busy, aims = base.student_busy[problem.requests[request].student], []

    def meets_in(part: int, times: int) -> bool:
        return bool(base.busy_at([layout.meeting_times[part]]) & times)

    for way in base.ways(request):
        limits = ((problem.sections[each].seat_limit, base.sizes[each]) for each in way)
        if editor.unplaced_parts(way) or any(limit is not None and size >= limit for limit, size in limits):
            continue
        for section in way:
            seats, taken = base.sizes[section] + 1, busy | base.busy_in(set(way) - {section})
            for part in problem.section_events[section]:
                if meets_in(part, taken) or not editor.options.holds(layout.rooms[part], seats):
                    aims.append(Aim(part, taken, seats))
        wanted = base.busy_in(way)
        for other in base.clashing(request, wanted):
            aims += [Aim(part, wanted) for part in base.events_of(base.enrolments[other]) if meets_in(part, wanted)]
    return sorted(dict.fromkeys(aims), key=lambda aim: editor.occupancy.size(aim.event))[:MOST_AIMS]


def _seating_moves(editor: Editor, request: int, checkpoint: Checkpoint) -> list[Proposal]:
    aims, found = _aims(editor, request), _placing_sections(editor, request, checkpoint)
    for longest, tried in ((1, aims), (LONGEST_CHAIN, aims[:SEARCHED_AIMS])):
        for aim in tried if not found else ():
            for of_length in outcomes(editor, aim, checkpoint, longest, request):
                if of_length and of_length[0].effect.helps:
                    found.append(of_length[0])
                    break
    found.sort(key=lambda outcome: (outcome.length, outcome.effect))
    distinct = dict.fromkeys(outcome.places for outcome in found)
    return [editor.propose(editor.rearranged(dict(places), request)) for places in islice(distinct, 2)]


def _placing_sections(editor: Editor, request: int, checkpoint: Checkpoint) -> list[Outcome]:
    """Place all that is missing of one of its sections, part by part, at times when the student is free."""
    problem = editor.problem
    busy = editor.base.student_busy[problem.requests[request].student]
    unplaced = filter(None, dict.fromkeys(tuple(editor.unplaced_parts(way)) for way in editor.base.ways(request)))
    for parts in sorted(unplaced, key=len)[:2]:
        places: dict[int, Place] = {}
        for part in parts:
            so_far = Editor(problem, editor.rearranged(places).timetable(), editor.locks) if places else editor
            lengths = outcomes(so_far, Aim(part, busy, 1), checkpoint)
            step = next((found[0] for found in lengths if found and found[0].effect.helps), None)
            if step is None:
                break
            places.update(step.places)
        else:
            draft = editor.rearranged(places, request)
            if draft.enrolments[request] and draft.effect().helps:
                return [Outcome(draft.effect(), len(places), tuple(places.items()))]
    return []


def _seating_changes(editor: Editor, request: int, checkpoint: Checkpoint) -> Iterator[Mend]:
    problem, base = editor.problem, editor.base
    ways = sorted(
        filter(base.can_attend, base.ways(request)), key=lambda way: len(base.clashing(request, base.busy_in(way)))
    )
    options = [tuple(RightSections.relax(problem, request)), *(_one_more_seat(editor, way) for way in ways)]
    for changes in islice(filter(None, dict.fromkeys(options)), SEARCHED_AIMS):
        checkpoint()
        if proposal := _seated(changed := _with_changes(editor, changes), request):
            yield _changing(editor, changed, proposal, changes)


def _one_more_seat(editor: Editor, way: Enrolment) -> tuple[DataChange, ...]:
    problem, rooms, sizes = editor.problem, editor.layout.rooms, editor.base.sizes
    return tuple(change for section in way for change in Capacity.relax(problem, section, rooms, sizes[section] + 1))


def _full_sections(editor: Editor, request: int) -> Iterator[DataChange]:
    """One more seat for each section that is at its limit."""
    changes = (change for way in editor.base.ways(request) for change in _one_more_seat(editor, way))
    return (change for change in changes if change.group == "sections")


def _seat_and_moves(editor: Editor, request: int, checkpoint: Checkpoint) -> Iterator[Mend]:
    """For a section that is full and also clashes."""
    for change in islice(_full_sections(editor, request), 1):
        changed = _with_changes(editor, (change,))
        for proposal in _seating_moves(changed, request, checkpoint)[:1]:
            yield _changing(editor, changed, proposal, (change,))


def _forced_moves(editor: Editor, request: int, checkpoint: Checkpoint) -> Iterator[Mend]:
    """Moves that would let the student in, were it not for something in the data."""
    for aim in _aims(editor, request)[:SEARCHED_AIMS]:
        for _, place, changes, bumped in forced_places(editor.base, aim, checkpoint):
            if changes and not bumped:
                changed = _with_changes(editor, changes)
                if changed.refusal(aim.event, *place) or changed.layout.obstacles(aim.event, *place):
                    continue
                draft = changed.rearranged({aim.event: place}, request)
                if draft.enrolments[request] and draft.effect().helps:
                    yield _changing(editor, changed, changed.propose(draft), changes)


def _trades(editor: Editor, request: int) -> Iterator[Mend]:
    problem = editor.problem
    for way in editor.base.ways(request):
        try:
            proposal = editor.move_student(request, way)
        except InputError:
            continue
        lost = [problem.section_name(each.old[0]) for each in proposal.seat_changes if not each.new]
        yield Mend(f"Give up {listed(lost)} for it" if lost else proposal.name, proposal)


def _new_section(editor: Editor, request: int) -> Mend:
    problem, way = editor.problem, editor.base.ways(request)[0]
    section = next((each for each in way if editor.base.sizes[each] >= editor.base.capacity(each)), way[0])
    busy = editor.base.student_busy[problem.requests[request].student]
    times = editor.options.book.times(problem.section_events[section][0])
    when = next(
        (f", such as {problem.time_name(time)}" for time in times if not editor.base.busy_at([time]) & busy), ""
    )
    name = problem.course_name(problem.sections[section].course)
    return Mend(f"Add a section of {name} at a time when the student is free{when}", section_like=section)
