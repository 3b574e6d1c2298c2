"""The working layout's promises, by geometry."""

from dataclasses import replace
from itertools import combinations
from math import dist

import pytest
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QFileDialog, QToolButton

from pcgui.grid.blocks import Blocks
from pcgui.grid.glow import ANY_COLUMN, Glow, glow_colour
from pcgui.grid.palette import distinct_colours
from pcgui.grid.sheet import Cell
from pcgui.widgets.drawing import sized
from pcgui.widgets.theme import DARK, LIGHT, theme
from solver_core.examples.quarter import example_quarter
from solver_core.model import DAY_NAMES, NO_ROOM
from solver_core.project import Project
from solver_core.tables import build_quarter

SCREENS = (1366, 700), (1920, 1010)  # Less the title bar and the task bar.


@pytest.fixture(scope="module")
def school():
    tables, timetable = example_quarter()
    return Project(build_quarter(tables, "school")[0], timetable)


@pytest.fixture
def school_window(window, school, settle):
    window.opener.adopt(school)
    settle()
    return window


def labels_of(view):
    """Each is whole, and none overlaps another."""
    cells = view.cells
    labels = [*view.headers.column_labels(cells), *view.headers.time_labels(cells)]
    for label in labels:
        width = QFontMetrics(sized(view.font(), label.pixels, bold=label.bold)).horizontalAdvance(label.text)
        length, thickness = label.rect.size().toTuple()[:: -1 if label.upright else 1]
        assert width <= length and 9 <= label.pixels <= thickness, label
    assert not [pair for pair in combinations(labels, 2) if pair[0].rect.adjusted(1, 1, 0, 0).intersects(pair[1].rect)]
    return [label.text for label in labels]


def test_zoomed_out_everything_is_shown_and_every_room_is_labelled(school_window, settle):
    pane = school_window.workspace.centre.rooms
    view, rooms = pane.view, school_window.document.problem.rooms
    for size in SCREENS:
        school_window.resize(*size)
        for _ in ("upright", "turned"):
            settle()
            assert view.cells.body.contains(view.cells.whole) and len(view.scene.sheet.rooms) == len(rooms) > 100
            texts = labels_of(view)
            assert {*DAY_NAMES[:5], *(room.name.split("-")[0] for room in rooms)} <= set(texts)
            assert sum(len(text) == 3 and text.isdecimal() for text in texts) == len(rooms)
            pane.turn()


def written_in(view, monkeypatch):
    """The lines that a painting gives each event's blocks, by their size."""
    captions, caption = {}, Blocks.caption
    with monkeypatch.context() as patch:
        patch.setattr(Blocks, "caption", lambda blocks, *key: captions.setdefault(key, caption(blocks, *key)))
        patch.setattr(view, "_classes", None)
        patch.setattr(view, "_background", None)
        view.grab()
    return {key: [line[-1] for line in lines] for key, lines in captions.items()}


def test_zoomed_in_a_block_has_its_details_and_a_header_its_rooms(school_window, monkeypatch):
    view, problem = school_window.workspace.centre.grid, school_window.document.problem
    room = next(room for room, details in enumerate(problem.rooms) if details.features and details.department)
    event = school_window.document.timetable.rooms.index(room)
    view.set_zoom(4)
    view.show_event(event)
    details, texts = (
        problem.events[event],
        [text for key, lines in written_in(view, monkeypatch).items() if key[0] == event for text in lines],
    )
    assert details.title in texts and any(problem.instructors[details.instructors[0]].name in text for text in texts)
    subtitles = [label.text for label in view.headers.column_labels(view.cells) if label.muted]
    wanted = problem.rooms[room].department, *problem.rooms[room].features
    assert all(any(fact in text for text in subtitles) for fact in wanted)


def test_every_name_in_a_departments_week_can_be_read(school_window, settle, monkeypatch):
    document, pane = school_window.document, school_window.workspace.centre.week
    document.select(0)  # The inspector takes its share too.
    document.week_requested.emit("Department", document.problem.events[0].department)
    settle()
    view, unread = pane.view, {block.event for block in pane.view.scene.sheet.blocks()}
    assert len(unread) > 30 and len({view.scene.colouring.classes[event] for event in unread}) > 10
    for place in (0, view.verticalScrollBar().maximum()):
        view.verticalScrollBar().setValue(place)
        for (event, _, _), lines in written_in(view, monkeypatch).items():
            assert lines[0] in view.scene.sheet.names(event)[:2]
            unread.discard(event)
    assert not unread


def test_the_inspector_takes_room_only_with_a_selection_and_the_tabs_stay_put(quarter_window, settle):
    workspace, document = quarter_window.workspace, quarter_window.document
    centre, places, widths = workspace.centre, set(), []
    steps = document.select, lambda: document.select(0), document.select, workspace.list_button.click, centre.show_data
    for step in steps:
        step()
        settle()
        places.add(centre.tabs.mapTo(quarter_window, centre.tabs.rect().topLeft()).toTuple())
        widths.append(centre.width())
    assert len(places) == 1
    assert widths[1] < widths[0] == widths[2] < widths[3] == widths[4] == quarter_window.width()
    assert widths[0] > 0.8 * quarter_window.width()


def test_a_run_takes_the_window_and_the_timetable_is_one_step_away(tim_window):
    document = tim_window.document
    document.begin_run()
    assert tim_window.watching.isVisible() and not tim_window.workspace.isVisible()
    document.end_run()
    assert tim_window.watching.isVisible()
    tim_window.layouts.watch_action.trigger()
    assert tim_window.workspace.isVisible() and not tim_window.layouts.watch_action.isChecked()


def test_probabilities_glow_where_they_belong(school_window, settle):
    school_window.layouts.watch()
    settle()
    overview, timetable = school_window.watching.overview, school_window.document.timetable
    slots = school_window.document.problem.calendar.slots
    overview.show_timetable(timetable)
    overview.show_glow(None, Glow(((slots[3], 7, 0.5), (slots[3], 7, 0.3), (slots[20], 50, 0.2))))
    sheet = overview.scene.sheet
    likeliest, other = Cell(sheet.column_for(7), 180), Cell(sheet.column_for(50), 1200)
    assert overview.scene.glow == [(other, 60, pytest.approx(0.5)), (likeliest, 60, 1)]
    assert overview.viewport().grab().toImage().pixelColor(overview.cells.rect(likeliest).center()) == glow_colour(1)
    overview.show_glow(event := timetable.rooms.index(7), Glow(((slots[3], NO_ROOM, 1),)))
    assert overview.scene.glow == [(Cell(ANY_COLUMN, 180), 60, 1)] and overview.scene.selected == {event}
    overview.grab()


def lightness(colour):
    red, green, blue = (((each + 0.055) / 1.055) ** 2.4 for each in colour.getRgbF()[:3])
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05


@pytest.mark.parametrize("shades", [LIGHT, DARK])
@pytest.mark.parametrize("count", [2, 7, 14, 18])
def test_departments_colours_are_distinct_and_carry_text(shades, count):
    fills, solids = zip(*(distinct_colours(number, count, dark=shades.dark) for number in range(count)), strict=True)
    assert min(dist(one.getRgb(), other.getRgb()) for one, other in combinations(solids, 2)) > 30
    text = lightness(type(fills[0])(shades.text))
    assert all(max(text / each, each / text) >= 4.5 for each in map(lightness, fills))


def test_a_file_dialogs_arrows_are_light_in_the_dark(window, qtbot):
    theme().choose("dark")
    dialog = QFileDialog(window, options=QFileDialog.Option.DontUseNativeDialog)
    dialog.show()
    qtbot.waitUntil(dialog.isActiveWindow)
    arrow = dialog.findChild(QToolButton, "toParentButton").icon().pixmap(16, 16).toImage()
    pixels = [arrow.pixelColor(x, y) for x in range(16) for y in range(16)]
    assert min(pixel.lightness() for pixel in pixels if pixel.alpha() > 200) > 180
    dialog.reject()


def test_recent_files_show_the_terms_name(quarter_window, tmp_path, settle):
    document = quarter_window.document
    document.edit("Name", problem=replace(document.problem, title="Fall 2026"))
    quarter_window.saver.save_to(tmp_path / "draft3.pctt")
    settle()
    assert quarter_window.file_commands.recent.actions()[0].text() == "&1  Fall 2026 (draft3.pctt)"
