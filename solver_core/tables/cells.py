"""The plain kinds of cell: text, lists, numbers, yes or no, and dates."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache

from solver_core.errors import InputError
from solver_core.tables.notes import quoted

LARGEST_NUMBER = 1_000_000
UNCALCULATED = "#UNCALCULATED"  # Stands for a formula whose value was never stored.
_YES = {"yes", "y", "true", "t", "x", "1", "✓", "✔"}
_NO = {"no", "n", "false", "f", "0", "-", "–", "n/a"}
_FULL_WIDTH = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff\ud800-\udfff]"
)
_LINE_BREAK = re.compile(r"[\r\x0b\x0c\x85\u2028\u2029]")
_SPACES = re.compile(r"[^\S\n]+")
_NUMERIC_DATE = re.compile(r"(?<![-/.0-9])([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}|[0-9]{2})(?![0-9])")
_DATE_LAYOUTS: tuple[str, ...] = ("%Y %m %d", "%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")


def tidy(text: str) -> str:
    """Trimmed, with single spaces, plain line feeds, composed accents and nothing invisible."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    text = _SPACES.sub(" ", _LINE_BREAK.sub("\n", _INVISIBLE.sub("", text).translate(_FULL_WIDTH)))
    return unicodedata.normalize("NFC", "\n".join(filter(None, map(str.strip, text.split("\n")))))


@lru_cache(maxsize=16384)
def code(text: str) -> str:
    """A name on one line. A number that a spreadsheet has turned into 45.0 or 4.5E+01 is 45."""
    if text[:1].isdecimal() and not text.isdecimal():
        if whole := re.fullmatch(r"(\d+)\.0", text):
            return whole[1]
        if re.fullmatch(r"[0-9](\.[0-9]{1,9})?[Ee]\+0[0-5]", text) and float(text).is_integer():
            return str(int(float(text)))
    return text.replace("\n", " ")


def items(text: str, separators: str = ";") -> list[str]:
    if not text:
        return []
    for separator in separators:
        text = text.replace(separator, "\n")
    return [item for part in text.split("\n") if (item := part.strip())]


@lru_cache(maxsize=1024)
def whole_number(text: str) -> int:
    digits = code(text).removeprefix("+")
    if re.fullmatch(r"[0-9]{1,3}([, '][0-9]{3})+(\.00?)?", digits):
        digits = re.sub("[, ']", "", digits)
    elif re.fullmatch(r"[0-9]{1,3}\.[0-9]{3}", digits):
        raise InputError(f"In {quoted(text)} the point could mark thousands or decimals. Write it with no point.")
    found = re.fullmatch(r"([0-9]{1,12})([.,]0*)?", digits)
    if not found:
        raise InputError(f"{quoted(text)} is not a whole number, such as 30.")
    if int(found[1]) > LARGEST_NUMBER:
        raise InputError(f"{quoted(text)} is too large. The most is {LARGEST_NUMBER:,}.")
    return int(found[1])


def weight(text: str) -> float:
    text = code(text)
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise InputError(f"In {quoted(text)} the comma could mark thousands or decimals. Write it with no comma.")
    if not re.fullmatch(r"[0-9]{1,12}([.,][0-9]*)?|[.,][0-9]+", text):
        raise InputError(f"{quoted(text)} is not a weight. Write a number from 0 up, such as 2 or 0.5.")
    value = float(text.replace(",", "."))
    if value > LARGEST_NUMBER:
        raise InputError(f"{quoted(text)} is too large. The most is {LARGEST_NUMBER:,}.")
    return int(value) if value.is_integer() else value


def yes_or_no(text: str) -> bool:
    word = code(text).casefold().rstrip(".")
    if word not in _YES and word not in _NO:
        raise InputError(f"{quoted(text)} is neither yes nor no. Write yes, or leave it blank.")
    return word in _YES


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """What dates such as 19/03/2027 among these texts show, if they agree."""
    dates = [(int(first), int(second)) for text in texts for first, second, _ in _NUMERIC_DATE.findall(text)]
    orders = {first > 12 for first, second in dates if max(first, second) > 12}
    return orders.pop() if len(orders) == 1 else None


def calendar_date(text: str, day_first: bool | None = None) -> date:
    plain = re.sub(r"[ T]0?0:00(:00)?$", "", text)
    if re.fullmatch(r"[3-6][0-9]{4}", plain):  # Excel's count of days, left by a cell that lost its format.
        return date(1899, 12, 30) + timedelta(int(plain))
    layouts = _DATE_LAYOUTS
    if found := _NUMERIC_DATE.fullmatch(plain):
        first, second = int(found[1]), int(found[2])
        if first != second and max(first, second) <= 12 and day_first is None:
            raise InputError(f"{quoted(text)} could be day first or month first. Write it as year-month-day.")
        order = "%d %m" if first > 12 or (day_first and second <= 12) else "%m %d"
        layouts = (f"{order} %Y", f"{order} %y")
    for layout in layouts:
        with suppress(ValueError):
            day = datetime.strptime(" ".join(re.split(r"[-/,. ]+", plain)), layout).date()
            if 1900 < day.year < 2200:
                return day
    raise InputError(f"{quoted(text)} is not a date, such as 2027-01-04.")
