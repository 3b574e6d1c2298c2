"""The JSON text of a project's members."""

import json
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from datetime import date
from numbers import Real
from typing import Any

import numpy as np

from solver_core import limits
from solver_core.foreground import give_way

MAX_VALUES = 20_000_000
MAX_GROUPS = 3_000_000  # Lists and objects, each of which takes some 30 times its text in memory.
_ITEMS_AT_ONCE = 200
_ESCAPED_SURROGATE = re.compile(rb"\\u[dD][89a-fA-F]")


def encode(document: Any) -> bytes:
    return "".join(_pieces(document)).encode(errors="replace")


def decode(content: bytes) -> Any:
    """Raises ValueError or RecursionError."""
    stored = json.loads(content.decode("utf-8-sig"))
    if _ESCAPED_SURROGATE.search(content):  # Half a character could be neither shown nor exported.
        json.dumps(stored, ensure_ascii=False).encode()
    return stored


def check_size(place: str, content: bytes) -> None:
    limits.check_count(place, "bytes", len(content), limits.MAX_FILE_BYTES)
    limits.check_count(place, "values", content.count(b","), MAX_VALUES)
    limits.check_count(place, "lists and objects", content.count(b"[") + content.count(b"{"), MAX_GROUPS)


def _pieces(value: Any) -> Iterator[str]:
    """The encoder holds the GIL, so given a large quarter whole it would stall the window at every autosave."""
    if isinstance(value, dict):
        yield "{"
        for place, (key, item) in enumerate(value.items()):
            yield f"{',' * bool(place)}{_dump(str(key))}:"
            yield from _pieces(item)
        yield "}"
    elif isinstance(value, list | tuple):
        starts = range(0, len(value), _ITEMS_AT_ONCE)
        yield f"[{','.join(_dump(value[start : start + _ITEMS_AT_ONCE])[1:-1] for start in starts)}]"
    else:
        yield _dump(value)


def _dump(value: Any) -> str:
    give_way()
    return json.dumps(value, default=_plain, ensure_ascii=False, separators=(",", ":"))


def fields_of(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if is_dataclass(value):
        return fields_of(value)
    if isinstance(value, Real):
        return float(value)
    return value.isoformat() if isinstance(value, date) else sorted(value)
