"""Labels on the grid."""

from itertools import combinations

from pcgui.grid import painting
from pcgui.grid.overview import Overview
from solver_core.model import Booking, Problem, Room, Time, TimeSet
from solver_core.project import Project


def test_no_bookings_label_is_drawn_over_another(document, monkeypatch):
    monday, tuesday = (TimeSet([Time.on(day, 540, 120)]) for day in "MT")
    bookings = Booking(None, tuesday, "Guest lecture"), Booking(0, monday, "Defence"), Booking(1, tuesday, "Course")
    document.open(Project.new(Problem(rooms=tuple(Room(name, 9) for name in "ABC"), bookings=bookings)))
    labels, overview = {}, Overview(document)
    monkeypatch.setattr(painting, "draw_text", lambda _, rect, text, *style: labels.update({text: rect}))
    overview.resize(900, 700)
    overview.show_timetable(document.timetable)
    overview.grab()
    assert {"Guest lecture", "Defence"} <= labels.keys()
    assert not any(one.intersects(other) for one, other in combinations(labels.values(), 2))
