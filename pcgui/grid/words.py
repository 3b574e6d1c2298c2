"""How the grid and the list speak of classes and rooms."""

import re
from collections.abc import Sequence

from solver_core.foreground import giving_way
from solver_core.model import EVERY_WEEK, NO_ROOM, Naming, Problem, Room, Timetable
from solver_core.tables.names import search_key
from solver_core.wording import counted


def classes(count: int) -> str:
    return f"{count:,} class{'es' * (count != 1)}"


def block_names(problem: Problem, event: int) -> tuple[str, ...]:
    """From the fullest to the shortest."""
    details = problem.events[event]
    section = problem.section_name(details.section)
    if problem.policy.naming is not Naming.PART:
        return section, section.partition(" ")[2]
    code = problem.courses[problem.course_of(event)].code
    own = f"{code}-{problem.sections[details.section].name}"
    part = "" if details.part.casefold() == "lecture" else f" {details.part}"
    return section + part, own + part, own, code


def instructor_names(problem: Problem, event: int) -> str:
    return "; ".join(problem.instructors[teacher].name for teacher in problem.events[event].instructors)


def student_name(problem: Problem, student: int) -> str:
    """The id, after the name if there is one."""
    details = problem.student_details.get(student)
    return f"{details.name} ({problem.students[student]})" if details and details.name else problem.students[student]


def room_name(problem: Problem, event: int, room: int) -> str:
    if room > NO_ROOM:
        name = problem.rooms[room].name
        return f"room {name}" if name.isdecimal() else name
    is_online = problem.events[event].online and problem.policy.naming is Naming.PART
    return "unknown room" if room < NO_ROOM else "online" if is_online else "no room"


def whereabouts(problem: Problem, timetable: Timetable, event: int) -> str:
    time, room = timetable.place(event)
    if time:
        when = brief_days(problem.time_name(time._replace(weeks=EVERY_WEEK)))
        return ", ".join(filter(None, (when, room_name(problem, event, room), problem.calendar.week_names(time))))
    return "Time to be arranged" if problem.events[event].tba else "Unplaced"


def brief_days(words: str) -> str:
    return words.replace("Mon Tue Wed Thu Fri", "Mon–Fri").replace("Mon Tue Wed Thu", "Mon–Thu")


def building_of(room: Room) -> str:
    """The name before its number, as in "GL-101" or "Glasgow Hall 12"."""
    found = re.fullmatch(r"(.+?)(?:[\s\-_./]+[A-Za-z]?)?\d+[A-Za-z]?", room.name)
    return found[1] if found and not found[1].isdigit() else ""


def room_facts(room: Room) -> list[str]:
    owner = room.department and f"{'Only for' if room.exclusive else 'Belongs to'} {room.department}"
    return [fact for fact in (counted(room.seats, "seat"), ", ".join(sorted(room.features)), owner) if fact]


def event_texts(problem: Problem) -> list[str]:
    """What a search looks in, by event. Ask for it through `problem.derived`."""
    return [
        search_key(
            f"{problem.event_name(event)} {details.title} {instructor_names(problem, event)} "
            f"{'' if problem.policy.naming is Naming.PART else problem.course_name(problem.course_of(event))}"
        )
        for event, details in giving_way(enumerate(problem.events))
    ]


def room_texts(problem: Problem) -> list[str]:
    return [search_key(" ".join((room.name, *room.features))) for room in problem.rooms]


def matching(search: str, texts: Sequence[str]) -> Sequence[int]:
    """Those that hold every word of the search. The texts are search keys."""
    found: Sequence[int] = range(len(texts))
    for word in search_key(search).split():
        found = [index for index in found if word in texts[index]]
    return found
