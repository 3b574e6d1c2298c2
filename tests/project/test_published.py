import json
from datetime import date

import pytest

from solver_core.errors import InputError
from solver_core.project.published import Published
from solver_core.project.publishing import marked_as_published
from tests.publications import HALL, PEOPLE, STUDENTS, awkward_project, changed, term_project, without


@pytest.mark.parametrize("project", [awkward_project(**PEOPLE), term_project()], ids=["quarter", "term"])
def test_the_record_reads_back_and_gives_the_timetable_again(project):
    record = marked_as_published(project, date(2026, 9, 1)).published
    again = Published.from_json(json.loads(json.dumps(record.to_json())))
    assert (again, again.day) == (record, date(2026, 9, 1))
    assert again.timetable_in(project.problem) == project.timetable


def test_changes_are_counted_by_class_and_by_seat_and_an_edit_leaves_the_record_alone():
    project = marked_as_published(awkward_project())
    moved = changed(project, {"CS1-1 lecture": ("MW", 9, 2, HALL)}, {(STUDENTS[2], "CS1"): "CS1-2"})
    assert [project.published.count_changes(project.problem, each) for each in (project.timetable, moved)] == [0, 2]
    smaller = without(project, "sections", course="CS1", section="2")
    assert smaller.published is project.published
    assert smaller.published.count_changes(smaller.problem, smaller.timetable) == 3


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("seats", [["1", "A", [99]]], "seats/0/0, expected a number from 0 to 6, not 99"),
        ("bookings", [["", "", [1, 1400, 60, 1]]], "bookings/0, expected a time"),
        ("events", 7, "at events"),
    ],
)
def test_a_damaged_record_names_the_place(key, value, words):
    with pytest.raises(InputError, match=words):
        Published.from_json(marked_as_published(awkward_project()).published.to_json() | {key: value})


def test_the_quick_count_agrees_with_the_list_of_changes():
    project = marked_as_published(awkward_project())
    for later in (without(project, "requests", student=STUDENTS[0]), without(project, "rooms", room=HALL)):
        for old, new in ((project, later), (later, project)):
            record = Published.of(old.problem, old.timetable)
            changes = record.changes_to(Published.of(new.problem, new.timetable))
            assert record.count_changes(new.problem, new.timetable) == sum(map(len, changes)) > 0
