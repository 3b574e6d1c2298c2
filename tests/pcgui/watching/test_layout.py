import csv
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from pcgui.compare.controller import CompareController
from pcgui.compare.dialog import CompareDialog
from pcgui.grid.glow import glow_colour
from pcgui.plots.curves import SERIES
from pcgui.watching.text_line import TextLine
from pcgui.widgets.theme import colours, theme
from solver_core.model import NOWHERE, Timetable, clock
from solver_core.project import Project
from solver_core.project.published import Published
from solver_core.rules import score
from solver_core.solving import TRACE_ROW, History, Phase
from tests.itc_cases import itc_problem
from tests.pcgui.watching.recorded import TIM, matching, pixels, recorded_run, screen, show_live
from tests.random_problems import random_quarter, random_term

LEFT_BUTTON = Qt.MouseButton.LeftButton
PROBLEMS = {"tim": TIM, "term": random_term(1), "itc2019": itc_problem(1)}


def written(plot):
    plot.grab()
    return [words for words, _ in plot.texts]


def figures(layout):
    return [each.value.text() for each in (layout.strip.requests, layout.strip.unplaced, layout.strip.soft_cost)]


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_one_screen_holds_everything_and_no_text_is_cut_or_overlaps(watch, document, size, kind):
    layout = watch(PROBLEMS[kind], size)
    history, window = document.history, layout.window()
    document.begin_run()
    show_live(document, history, 15)
    assert window.width() == size[0]
    plots = layout.curves, layout.card.likeliest, layout.card.history
    boxes = [QRect(each.mapTo(window, QPoint()), each.size()) for each in (layout.overview, *plots)]
    assert all(each.isVisible() for each in plots)
    assert all(window.rect().contains(box) for box in boxes)
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    controls = [each.geometry() for each in layout.transport.children() if each.isWidgetType()]
    assert not any(one.intersects(other) for one, other in combinations(controls, 2))
    assert min(each.width() for each in (*layout.curves.areas, layout.card.history.area, plots[1])) >= 300
    view = layout.curves.view
    for plot, area in zip(view.plots, layout.curves.areas, strict=True):
        drawn = plot.sceneBoundingRect().translated(view.pos().toPointF())
        assert drawn.getCoords() == pytest.approx(area.getCoords(), abs=1.5)
    assert layout.overview.horizontalScrollBar().maximum() == layout.overview.verticalScrollBar().maximum() == 0
    for epochs in (15, len(history.trace)):
        show_live(document, history, epochs)
        assert all(line.fits for line in layout.findChildren(TextLine))
        for plot in plots:
            assert [words for words in written(plot) if "…" in words] == []
            assert all(QRectF(plot.rect()).contains(box) for _, box in plot.texts)
            inner = [box.adjusted(0, 1, 0, -1) for _, box in plot.texts]
            assert not any(one.intersects(other) for one, other in combinations(inner, 2))


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_a_short_phase_can_be_read_beside_a_long_one(watch, mode):
    theme().choose(mode)
    curves = watch(polishing=2000).curves
    picture, (short, long) = screen(curves), curves.axis.bands(0)
    assert (short.phase, long.phase) == (Phase.COLLECTIVES, Phase.POLISHING)
    assert short.right > 0.09
    for series, area in zip(SERIES[:2], curves.areas, strict=False):
        downs, acrosses = np.nonzero(matching(picture, colours().series[series.hue], area, 90))
        assert np.ptp(acrosses) > 0.95 * area.width()
        assert np.ptp(downs) > 0.7 * area.height()
    assert {"Polishing", "soft cost now", "Global utility", "lower is better (paper's Fig. 1)"} <= set(written(curves))


def test_the_strip_the_curves_and_the_grid_show_one_stage(watch, document):
    layout = watch()
    history = document.history
    document.begin_run()
    for stage in history.stages:
        # The curves have run ahead of the newest timetable that was built.
        show_live(document, replace(history, stages=history.stages[: stage.epoch + 1]), 12)
        assert figures(layout) == [f"{stage.unmet:,}", f"{stage.unplaced:,}", f"{stage.soft_cost:,.0f}"]
        words = written(layout.curves)
        assert [words[words.index(name) + 1] for name in ("Distance", "Soft cost")] == figures(layout)[::2]
        assert layout.overview.scene.sheet.timetable.meeting_times == stage.meeting_times


def test_playback_brings_the_grid_back_and_ends_on_the_result(watch, document):
    layout = watch()
    playhead, result, seen = layout.playhead, figures(layout), []
    layout.transport.speed.setCurrentText("5 minutes")
    layout.transport.play.click()
    assert (playhead.is_playing, playhead.moment.epoch, layout.headline.lead) == (True, 0, "Playback: weighing")
    assert figures(layout)[1] == str(document.history.stages[0].unplaced) != result[1]
    for _ in range(10):
        playhead.play_for(0.4)
        seen.append(sum(map(bool, layout.overview.scene.sheet.timetable.meeting_times)))
    assert seen == sorted(seen)
    assert len(set(seen)) >= 4
    playhead.play_for(300)
    assert (playhead.is_playing, figures(layout)) == (False, result)
    assert layout.overview.scene.sheet.timetable is document.timetable


def test_an_epoch_is_held_while_the_run_goes_on_and_can_be_stepped(watch, document):
    layout = watch()
    history, transport = document.history, layout.transport
    document.begin_run()
    show_live(document, history, 10)
    transport.slider.setValue(0)
    show_live(document, history, 20)
    assert transport.position.words == "Epoch 0 of 19, at 0.0 s"
    count = len(history.frames[0].collectives.of(layout.card.watched).times)
    assert written(layout.card.likeliest)[0] == f"Epoch 0: open to about {count} of {count} choices"
    transport.forward.click()
    assert document.frame is history.frames[1]
    transport.slider.setValue(transport.slider.maximum())
    assert transport.position.words == "Epoch 19, at 1.9 s"


def test_the_curves_give_an_epoch_s_values_and_go_to_it(watch, qtbot):
    layout = watch(collectives=11, polishing=0)
    area = layout.curves.areas[0]
    point = QPointF(area.left() + 0.5 * area.width(), area.center().y())
    assert layout.curves.describe(point).startswith("Epoch 5 at 0.5 s: weighing\nGlobal utility 3.16\n")
    qtbot.mouseClick(layout.curves, LEFT_BUTTON, pos=point.toPoint())
    assert layout.playhead.moment.epoch == 5


@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_settled_event_glows_at_its_choice_and_its_history_narrows(watch, document, kind):
    layout = watch(PROBLEMS[kind], polishing=0)
    card, scene = layout.card, layout.overview.scene
    assert not scene.glow
    document.select(card.watched)
    assert scene.selected == {card.watched}
    frame = document.history.frames[-1].collectives
    time = frame.choices.table[frame.of(card.watched).times[0]]
    assert len(scene.glow) == len(time.weekdays)
    heading, share, name = [words for words in written(card.likeliest) if words != "is here"][:3]
    assert (heading.startswith("Epoch 19: settled on one of"), share) == (True, "100%")
    assert clock(time.start) in name
    certain = matching(screen(card.history), glow_colour(1), card.history.area, 10)
    assert certain[:, -1].any()
    assert not certain[:, -1].all()
    assert not certain[:, 0].any()


def test_clicking_a_block_watches_and_selects_it(watch, document, qtbot):
    layout = watch()
    overview, defaults = layout.overview, document.watched
    points = (QPoint(x, y) for x in range(60, overview.width(), 40) for y in range(30, overview.height(), 5))
    point, block = next((at, it) for at in points if (it := overview.block_at(at)) and it.event not in defaults)
    qtbot.mouseClick(overview.viewport(), LEFT_BUTTON, pos=point)
    assert (layout.card.watched, document.selection.event) == (block.event, block.event)
    assert layout.card.chooser.currentText().startswith(f"Event {block.event}, ")
    layout.card.dismiss.click()
    assert (document.watched, layout.card.watched) == (defaults, defaults[0])


def test_old_or_missing_distributions_are_called_so_and_do_not_glow(watch, document, settle):
    layout = watch()
    card = layout.card
    assert card.age.words.endswith("These are from epoch 19.")
    assert not layout.overview.scene.glow
    document.edit("Solve", history=recorded_run(TIM, collectives=0, polishing=9)[1])
    assert (card.history.isVisible(), "no chances to show" in card.absence.text()) == (False, True)
    assert card.whereabouts.words.startswith(("Placed at", "Not placed"))
    document.edit("Solve", history=recorded_run(TIM)[1].curves_only())
    assert "no longer kept" in card.absence.text()


def test_an_event_that_is_not_timetabled_can_be_watched(watch, document):
    problem = random_quarter(1)
    card = watch(problem).card
    document.select(next(index for index, event in enumerate(problem.events) if event.tba))
    assert card.absence.text() == "It has no time and room to choose from."


def test_an_earlier_run_is_listed_and_laid_over_until_another_file_opens(watch, document):
    layout = watch(polishing=0, scale=3)
    document.edit("Solve", history=recorded_run(TIM, polishing=0)[1].after(document.history))
    runs, area = layout.runs, layout.curves.areas[0].adjusted(0, 0, -20, 0)
    assert [runs.topLevelItem(1).text(column) for column in range(4)] == ["1. Solve", "Automatic", "7", "12.5 s"]
    assert layout.tabs.tabText(1) == "Runs (2)"
    assert not matching(screen(layout.curves), colours().text, area, 200).any()
    runs.topLevelItem(1).setCheckState(0, Qt.CheckState.Checked)
    assert matching(screen(layout.curves), colours().text, area, 200).sum() > 50
    document.open(Project.new(TIM))
    assert (runs.overlaid, runs.topLevelItemCount(), layout.headline.lead) == ((), 0, "No run to show")


def test_one_epoch_with_missing_values_draws_a_dot(watch, document):
    curves = watch().curves
    document.edit("Solve", history=History(np.array([(0, 0, Phase.PLACING, 3, *[np.nan] * 3, np.inf)], TRACE_ROW)))
    assert matching(screen(curves), colours().series[0], curves.areas[0].adjusted(-1, -2, 0, 2), 60).any()
    assert written(curves)[written(curves).index("Temperature") + 1] == "–"


def test_the_strip_follows_a_preview_and_counts_changes_since_publishing(watch, document, settle):
    layout = watch()
    strip, before = layout.strip, figures(layout)
    placed = next(event for event, time in enumerate(document.timetable.meeting_times) if time)
    moved = document.timetable.changed({placed: NOWHERE})
    moved = Timetable.of_whole_events(TIM, moved.meeting_times, moved.rooms)
    document.set_preview(moved)
    settle()
    assert (figures(layout)[1], strip.previewing.isVisible()) == (str(score(TIM, moved).unplaced), True)
    document.set_preview(None)
    assert (figures(layout), strip.published.isVisible()) == (before, False)
    published = Published.of(TIM, document.timetable, "")
    document.edit("Publish", published=published)
    settle()
    assert strip.published.text().endswith("no changes since")
    document.edit("Move", timetable=moved)
    settle()
    assert f" {published.count_changes(TIM, moved)} change" in strip.published.text()
    CompareController(document, layout.window())
    strip.published.click()
    assert layout.window().findChild(CompareDialog).before.currentText() == "Last published"


@pytest.mark.parametrize("subject", ["curves", "collective"])
def test_saved_pictures_hold_the_plot(watch, settle, tmp_path, subject):
    save = getattr(watch(), f"save_{subject}")
    save(tmp_path / "plot.png")
    save(tmp_path / "plot.svg")
    settle()
    png = QImage(str(tmp_path / "plot.png"))
    svg = QImage(png.size(), QImage.Format.Format_RGB32)
    with QPainter(svg) as painter:
        QSvgRenderer(str(tmp_path / "plot.svg")).render(painter)
    colour = colours().series[0] if subject == "curves" else glow_colour(1)
    assert png.width() > 1000
    assert matching(pixels(png), colour).sum() > 100
    assert matching(pixels(svg), colour).sum() > 100


def test_saved_tables_hold_every_value_and_no_formula(watch, document, settle, tmp_path):
    hostile = '=1+1,"é"\n<b>'
    layout = watch(replace(TIM, rooms=tuple(replace(room, name=hostile) for room in TIM.rooms)), polishing=3000)
    layout.save_curves(tmp_path / "trace.csv")
    layout.save_collective(tmp_path / "choices.csv")
    settle()
    assert len((tmp_path / "trace.csv").read_text(encoding="utf-8").splitlines()) == 1 + 3020
    with (tmp_path / "choices.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["room"] for row in rows} == {f"'{hostile}"}
    assert sum(float(row["probability"]) for row in rows) == pytest.approx(20 * len(document.watched), rel=0.01)


def test_a_plot_that_cannot_be_written_gives_a_message(watch, settle, messages, tmp_path):
    (tmp_path / "plot.png").mkdir()
    messages.answers.append("OK")
    watch().save_curves(tmp_path / "plot.png")
    settle()
    assert "could not be saved" in messages.shown[0]


def test_the_layout_imports_nothing_heavy():
    script = "import sys, pcgui.watching.layout; print({'numba', 'pyqtgraph'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_list_without_requests_plots_its_unplaced_classes(watch, document):
    layout = watch(replace(random_quarter(1), requests=()), polishing=0)
    layout.playhead.seek(1)
    words = written(layout.curves)
    assert words[words.index("Unplaced") + 1] == str(document.history.stages[1].unplaced) == figures(layout)[1]


def test_between_two_readings_only_the_pictures_move(watch, document, monkeypatch):
    layout, now = watch(), [0.0]
    monkeypatch.setattr("pcgui.watching.playhead.time", SimpleNamespace(monotonic=lambda: now[0]))
    history = replace(document.history, stages=document.history.stages[:1])
    document.begin_run()
    show_live(document, history, 5)
    show_live(document, history, 6)
    assert layout.transport.position.words == "Epoch 4, at 0.4 s"
    assert document.frame is layout.card.history._frame is history.frames[5]
    assert written(layout.card.likeliest)[0].startswith("Epoch 4:")
    now[0] = 1.0
    show_live(document, history, 6)
    assert layout.transport.position.words == "Epoch 5, at 0.5 s"
    assert written(layout.card.likeliest)[0].startswith("Epoch 5:")
