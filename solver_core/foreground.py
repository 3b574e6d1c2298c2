"""Lets a window finish its turn before other threads' slow Python goes on.

Sharing the interpreter makes a turn several times as long. Without a window, giving way costs nothing.
"""

import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")

LONGEST_TURN_SECONDS = 0.15  # After that the others go on, since the window may be waiting for them.

_idle = threading.Event()
_idle.set()
_turn_ends = 0.0


def begin_turn() -> None:
    global _turn_ends
    _turn_ends = time.monotonic() + LONGEST_TURN_SECONDS
    _idle.clear()


def end_turn() -> None:
    _idle.set()


@contextmanager
def in_foreground() -> Iterator[None]:
    """For the main thread's own work."""
    begin_turn()
    try:
        yield
    finally:
        end_turn()


def give_way() -> None:
    """For slow work to call every few milliseconds."""
    if not _idle.is_set() and threading.current_thread() is not threading.main_thread():
        _idle.wait(_turn_ends - time.monotonic())


def giving_way(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        give_way()
        yield item
