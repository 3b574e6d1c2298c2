import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pcgui.plots.chances import pooled
from pcgui.plots.scales import EpochAxis, Scale
from solver_core.solving import TRACE_ROW


@settings(derandomize=True)
@given(st.lists(st.floats(-1e9, 1e9, width=32), min_size=1, max_size=5), st.booleans())
def test_a_scale_holds_its_values_and_its_ends_differ(values, logarithmic):
    scale = Scale.around(np.array(values), may_be_logarithmic=logarithmic)
    shares = scale.share(np.array(values))
    assert ((shares > -1e-6) & (shares < 1 + 1e-6)).all()
    (_, low), _, (_, high) = scale.ticks()
    assert low != high


def test_a_steady_value_is_drawn_clear_of_the_edges():
    assert 0.3 < Scale.around(np.full(5, 0.48)).share(0.48) < 0.9


@settings(derandomize=True)
@given(st.lists(st.integers(1, 3000), min_size=1, max_size=12), st.integers(0, 50_000))
def test_the_epoch_axis_rises_and_its_ticks_keep_apart(lengths, reach):
    trace = np.zeros(sum(lengths), TRACE_ROW)
    trace["epoch"], trace["phase"] = np.arange(len(trace)), np.repeat(np.arange(len(lengths)) % 2, lengths)
    axis = EpochAxis(trace, reach)
    shares = axis.share(trace["epoch"])
    assert (np.diff(shares) > 0).all()
    assert np.allclose(axis.epoch_at(shares), trace["epoch"])
    assert (np.diff([share for share, _ in axis.ticks(0.1)]) > 0.099).all()


def test_no_peak_falls_between_pixels():
    assert all(pooled(row[:, None], 7).max() == 1 for row in np.eye(100, dtype=np.uint8))


def test_a_growing_axis_holds_every_epoch_and_seldom_moves():
    trace = np.zeros(2000, TRACE_ROW)
    trace["epoch"], trace["phase"] = np.arange(2000), np.arange(2000) > 30
    axes = [EpochAxis(trace[:count], growing=True) for count in range(1, 2000, 3)]
    assert all(axis.last <= axis.epoch_at(1) <= max(20, 1.31 * axis.last) for axis in axes)
    assert len({tuple(axis.ticks(0.1)) for axis in axes}) < 25
