"""Telling when two spellings are one name, and finding the nearest name to a misspelt one."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from operator import ne

_COMPARISON_BUDGET = 150_000  # Keeps a file in which every name is wrong from taking minutes.
_PUNCTUATION = re.compile(r"(?<!\d)[-_.]|[-_.](?!\d)")
_LOOK_ALIKES = str.maketrans("oil", "011")
_SAME_MARKS = str.maketrans("‐‑‒–—−‘’", "------''")
_STROKED = str.maketrans("øłđħı", "oldhi")  # Unicode does not take these apart.


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))


def search_key(text: str) -> str:
    """As it would be typed without capitals, accents or curly quotes."""
    text = text.casefold()
    return text if text.isascii() else without_accents(text).translate(_STROKED).translate(_SAME_MARKS)


@lru_cache(maxsize=1 << 15)
def name_key(text: str) -> str:
    """Equal for names that differ only in case or spacing."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_SAME_MARKS)
    return "".join(text.split()).casefold()


@lru_cache(maxsize=4096)
def section_key(text: str) -> str:
    """As `name_key`, and 01 is 1, because a spreadsheet drops such zeros from one table and not another."""
    key = name_key(text)
    return key.lstrip("0") or "0" if key.isdecimal() else key


def _unpunctuated(key: str) -> str:
    return key if key.isalnum() else _PUNCTUATION.sub("", key)


def _untidiness(spelling: str) -> int:
    return sum(map(str.islower, spelling))


class Names:
    """Numbers names in the order they are first added."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.spellings: list[str] = []
        self._by_key: dict[str, int] = {}
        self._unpunctuated: dict[str, int | None] = {}  # None where it could be two names.
        self._budget = _COMPARISON_BUDGET
        for name in names:
            self.add(name)

    def __len__(self) -> int:
        return len(self.spellings)

    def add(self, name: str) -> int:
        key = name_key(name)
        if key not in self._by_key:
            index = self._by_key[key] = len(self.spellings)
            self.spellings.append(name)
            loose = _unpunctuated(key)
            self._unpunctuated[loose] = None if loose in self._unpunctuated else index
        return self._by_key[key]

    def usual(self, name: str) -> str:
        """The first spelling that was given of this name."""
        return self.spellings[self.add(name)]

    def find(self, name: str) -> int | None:
        """GL 104 also finds GL-104, where it can mean nothing else."""
        key = name_key(name)
        return self._by_key[key] if key in self._by_key else self._unpunctuated.get(_unpunctuated(key))

    def prefer_if_tidier(self, index: int, spelling: str) -> None:
        """Show a code as CS2062 rather than cs 2062, if any row has it so. Spacing alone is the school's choice."""
        shown = self.spellings[index]
        if spelling != shown and name_key(spelling) == name_key(shown):
            self.spellings[index] = min(shown, spelling, key=_untidiness)

    def nearest(self, name: str, cutoff: float = 0.6) -> str | None:
        self._budget -= len(self._by_key)
        if self._budget < 0 or not self._by_key or len(name) > 100:
            return None
        key = name_key(name)
        matches = get_close_matches(key, self._by_key, 50, cutoff)
        letters = sorted(key.translate(_LOOK_ALIKES))  # Two swapped, or O for 0, are the commonest slips in a code.
        slips = [match for match in matches if sorted(match.translate(_LOOK_ALIKES)) == letters]
        slips.sort(key=lambda match: sum(map(ne, match, key)))
        return self.spellings[self._by_key[(slips or matches)[0]]] if matches else None

    def hint(self, name: str, cutoff: float = 0.6) -> str:
        """A sentence to end a message with, or nothing."""
        nearest = self.nearest(name, cutoff)
        return f" Did you mean {nearest}?" if nearest else ""
