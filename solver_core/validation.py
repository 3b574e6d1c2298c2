"""Checks untrusted JSON against the model's own types, with pydantic, and then against ranges."""

import json
import reprlib
from collections.abc import Iterable
from functools import cache
from typing import Any, TypeVar, cast

Shape = TypeVar("Shape")


class Malformed(ValueError):
    def __init__(self, place: str, fault: str) -> None:
        super().__init__(f"at {place or 'the top'}, {fault}")


def validated(shape: type[Shape], stored: Any) -> Shape:
    """Other keys are ignored, so that a later release can add some without a new version."""
    from pydantic import ValidationError

    try:
        return adapter(cast(Any, shape)).validate_json(json.dumps(stored), strict=True)
    except ValidationError as error:
        fault = error.errors(include_url=False)[0]
        words = fault["msg"].removeprefix("Value error, ").removesuffix(".")
        raise Malformed("/".join(map(str, fault["loc"])), words[:1].lower() + words[1:]) from None


@cache
def adapter(shape: Any) -> Any:
    from pydantic import TypeAdapter  # It takes a while to load.

    return TypeAdapter(shape)


def require(holds: object, place: str, expected: str) -> None:
    if not holds:
        raise Malformed(place, f"expected {expected}")


def check_range(place: str, values: Iterable[float | None], low: float, high: float) -> None:
    for position, value in enumerate(values):
        if value is not None and not low <= value <= high:
            raise Malformed(f"{place}/{position}", f"expected a number from {low} to {high}, not {reprlib.repr(value)}")


def check_indices(place: str, values: Iterable[int | None], count: int) -> None:
    check_range(place, values, 0, count - 1)


def check_length(place: str, values: Any, length: int) -> None:
    require(len(values) == length, place, f"{length:,} items, not {len(values):,}")
