"""The controls that play a run back."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QWidget

from pcgui.plots.scales import EpochAxis
from pcgui.watching.narration import span
from pcgui.watching.playhead import Playhead
from pcgui.watching.text_line import TextLine
from pcgui.widgets.controls import icon_button
from pcgui.widgets.labels import plain_label
from pcgui.widgets.theme import icon

SLIDER_STEPS = 1000
PLAYING_TIMES = {"5 seconds": 5, "15 seconds": 15, "1 minute": 60, "5 minutes": 300}


class Transport(QWidget):
    def __init__(self, playhead: Playhead, *extras: QWidget) -> None:
        super().__init__()
        self._playhead = playhead
        self.first = icon_button("skip-backward", "Go to the first epoch")
        self.back = icon_button("chevron-left", "Go back one epoch")
        self.play = icon_button("play", "Play the run back")
        self.play.setText("Replay")
        self.play.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.play.setMinimumWidth(self.play.sizeHint().width())
        self.forward = icon_button("chevron-right", "Go forward one epoch")
        self.last = icon_button("skip-forward", "Go to the newest epoch, and follow the run")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(SLIDER_STEPS)
        self.slider.setSingleStep(5)
        self.slider.setPageStep(50)
        self.slider.setAccessibleName("Epoch")
        self.position = TextLine()
        self.position.reserve("Epoch 100,000 of 100,000, at 10 min")
        self.speed = QComboBox()
        self.speed.setAccessibleName("How long playing the whole run takes")
        self.speed.setToolTip(self.speed.accessibleName())
        for name, seconds in PLAYING_TIMES.items():
            self.speed.addItem(name, seconds)
        self.speed.setCurrentIndex(self.speed.findData(round(playhead.seconds)))
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 2, 6, 2)
        row.setSpacing(4)
        for widget in (
            self.first,
            self.back,
            self.play,
            self.forward,
            self.last,
            plain_label("over", "muted"),
            self.speed,
        ):
            row.addWidget(widget)
        row.addSpacing(8)
        row.addWidget(self.slider, 1)
        row.addSpacing(4)
        for extra in (self.position, *extras):
            row.addWidget(extra)
        for button, rows in ((self.back, -1), (self.forward, 1)):
            button.setAutoRepeat(True)
            button.clicked.connect(partial(self._step, rows))
        self.first.clicked.connect(lambda: playhead.seek(0))
        self.last.clicked.connect(playhead.follow)
        self.play.clicked.connect(playhead.toggle_playing)
        self.slider.valueChanged.connect(self._seek)
        self.speed.currentIndexChanged.connect(self._set_speed)
        playhead.moved.connect(self._show)
        playhead.playing_changed.connect(self._show_playing)

    def _step(self, rows: int) -> None:
        self._playhead.step(rows)

    def _set_speed(self) -> None:
        self._playhead.seconds = self.speed.currentData()

    def _seek(self, position: int) -> None:
        self._playhead.seek(float(EpochAxis(self._playhead.moment.history.trace).epoch_at(position / SLIDER_STEPS)))

    def _show_playing(self) -> None:
        playing = self._playhead.is_playing
        self.play.setIcon(icon("pause" if playing else "play"))
        self.play.setText("Hold" if playing else "Replay")

    def _show(self) -> None:
        moment = self._playhead.moment
        if moment.is_passing:
            return
        trace = moment.history.trace
        for control in (self.first, self.back, self.play, self.forward, self.last, self.slider):
            control.setEnabled(len(trace) > 1)
        position = SLIDER_STEPS
        if moment.is_rewound:
            axis, position = EpochAxis(trace), self.slider.value()
            # One epoch can span many steps of the slider, which must not spring back from the keys.
            if not moment.epoch <= axis.epoch_at(position / SLIDER_STEPS) < moment.epoch + 1:
                position = round(axis.share(moment.epoch) * SLIDER_STEPS)
        if not self.slider.isSliderDown():
            with QSignalBlocker(self.slider):
                self.slider.setValue(position)
        words = ""
        if moment.row >= 0:
            out_of = f" of {trace['epoch'][-1]:,}" if moment.is_rewound else ""
            words = f"Epoch {moment.epoch:,}{out_of}, at {span(trace['seconds'][moment.row])}"
        self.position.say(words, role="muted")
