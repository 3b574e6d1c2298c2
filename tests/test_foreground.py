import threading

from solver_core import foreground


def started(done):
    thread = threading.Thread(target=lambda: done.extend(foreground.giving_way("ab")))
    thread.start()
    return thread


def test_other_threads_wait_for_the_end_of_a_turn(monkeypatch):
    monkeypatch.setattr(foreground, "LONGEST_TURN_SECONDS", 600)
    done = []
    with foreground.in_foreground():
        thread = started(done)
        thread.join(0.1)
        assert (done, list(foreground.giving_way("c"))) == ([], ["c"])
    thread.join()
    assert done == ["a", "b"]


def test_a_turn_that_waits_for_them_does_not_hang():
    done = []
    with foreground.in_foreground():
        started(done).join()
    assert done == ["a", "b"]
