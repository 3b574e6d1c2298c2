"""Days of the week as student systems write them. One column keeps to one spelling, which settles what M or TH is."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from solver_core.model import DAY_LETTERS
from solver_core.tables.names import without_accents

_ENGLISH = (
    "mondays monday mon mo m",
    "tuesdays tuesday tues tue tu t",
    "wednesdays wednesday weds wed we w",
    "thursdays thursday thurs thur thr thu th r",
    "fridays friday fri fr f",
    "saturdays saturday sat sa s",
    "sundays sunday sun su sn u",
)
# Monday to Sunday, in lower case and with no accents. The first spelling that reads a column best is taken.
_SPELLINGS = {
    "english": _ENGLISH,
    "english with H": ("m", "t", "w", "h", "f", "s", "u n"),
    "german": ("montag mo", "dienstag di", "mittwoch mi", "donnerstag do", "freitag fr", "samstag sa", "sonntag so"),
    "french": (
        *("lundi lun lu l", "mardi mar ma", "mercredi mer me", "jeudi jeu je j"),
        *("vendredi ven ve v", "samedi sam sa s", "dimanche dim di d"),
    ),
    "spanish": (
        *("lunes lun lu l", "martes mar ma m", "miercoles mie mi x w i", "jueves jue ju j"),
        *("viernes vie vi v", "sabado sab sa s", "domingo dom do d"),
    ),
    "portuguese": ("segunda seg", "terca ter", "quarta qua", "quinta qui", "sexta sex", "sabado sab", "domingo dom"),
    "italian": (
        *("lunedi lun", "martedi mar", "mercoledi mer", "giovedi gio"),
        *("venerdi ven", "sabato sab", "domenica dom"),
    ),
    "dutch": ("maandag ma", "dinsdag di", "woensdag wo", "donderdag do", "vrijdag vr", "zaterdag za", "zondag zo"),
    "nordic": (
        *("mandag man", "tisdag tirsdag tis tir", "onsdag ons", "torsdag tors tor"),
        *("fredag fre", "lordag lørdag lor", "sondag søndag son"),
    ),
    "turkish": ("pazartesi pzt", "salı sali sal", "carsamba car", "persembe per", "cuma cum", "cumartesi cmt", "pazar"),
    "indonesian": ("senin", "selasa", "rabu", "kamis", "jumat", "sabtu", "minggu"),
    "polish": ("poniedziałek pn", "wtorek wt", "sroda sr", "czwartek czw cz", "piatek pt", "sobota sb", "niedziela nd"),
    "russian": (
        *("понедельник пн", "вторник вт", "среда ср", "четверг чт"),
        *("пятница пт", "суббота сб", "воскресенье вс"),
    ),
    "numbers": tuple("1234567"),
}
ENGLISH, NUMBERS = "english", "numbers"
RANGES = " with ranges"  # After a spelling's name: Mon-Wed is three days, as Mon-Fri always is five.
_WORD = re.compile(r"[^\W\d_]+")
_JOINING_WORDS = {"and", "y", "e", "et", "und", "en", "feira", "every"}
_PAIR = re.compile(r"([^\W_]+)\.? ?(-|–|to|thru|through) ?([^\W_]+)\.?")
_MARKS = re.compile(r"[yn]{5,7}|[01]{5,7}")
_LONGEST = 80


def plain(text: str) -> str:
    """In lower case and with no accents."""
    return without_accents(text.lower())


@cache
def _names(spelling: str) -> tuple[dict[str, int], re.Pattern[str]]:
    days = _SPELLINGS.get(spelling.removesuffix(RANGES), _ENGLISH)
    day_of = {name: day for day, names in enumerate(days) for name in names.split()}
    return day_of, re.compile("|".join(sorted(day_of, key=len, reverse=True)))


def day_names(text: str, spelling: str) -> list[tuple[int, str]]:
    """Each day that the text names, with its name as written there. Empty if it has any other word."""
    day_of, pattern = _names(spelling)
    found: list[tuple[int, str]] = []
    for word in re.findall(r"\w+", text) if spelling.startswith(NUMBERS) else _WORD.findall(text):
        key = plain(word)
        if key in _JOINING_WORDS and key not in day_of:
            continue
        names = list(key) if key.endswith(("thr", "rfsu")) and len(key) > 3 and "h" not in key else pattern.findall(key)
        if "".join(names) != key or not set(names) <= day_of.keys():
            return []
        at = 0
        for name in names:
            day, seen = day_of[name], [each for each, _ in found]
            if name in ("t", "s") and (day in seen or (name == "t" and 2 in seen[-1:])):  # MTWTFSS
                day = 3 if name == "t" else 6
            if day in seen and len(names) > 1:
                return []
            found.append((day, word[at : at + len(name)]))
            at += len(name)
    return found


@lru_cache(maxsize=8192)
def read_days(text: str, spelling: str = ENGLISH) -> str:
    """The letters of the days, from Monday. Blank if the text is not days."""
    key = plain(text).strip()
    if len(key) > _LONGEST:
        return ""
    if key in ("daily", "weekdays"):
        return DAY_LETTERS[:5]
    if _MARKS.fullmatch(key):
        return "".join(day for day, mark in zip(DAY_LETTERS, key, strict=False) if mark in "y1")
    if not spelling.startswith(NUMBERS) and re.search(r"\d", key):
        return ""
    if (ends := _pair(key, spelling)) and (ends[2] or ends[1] - ends[0] > 2 or spelling.endswith(RANGES)):
        return DAY_LETTERS[ends[0] : ends[1] + 1]
    return "".join(DAY_LETTERS[day] for day in sorted({day for day, _ in day_names(text, spelling)}))


def _pair(key: str, spelling: str) -> tuple[int, int, bool] | None:
    """Two days with a dash between them, and whether it is a word that joins them."""
    day_of = _names(spelling)[0]
    found = _PAIR.fullmatch(key)
    if found and found[1] in day_of and found[3] in day_of and day_of[found[1]] < day_of[found[3]]:
        return day_of[found[1]], day_of[found[3]], found[2].isalpha()
    return None


def may_be_range(text: str, spelling: str) -> bool:
    """Such as M-W, which is two days at one school and three at another."""
    return read_days(text, spelling) != read_days(text, spelling + RANGES)


def spellings(*, numbers: bool = False) -> Iterable[str]:
    return (name for name in _SPELLINGS if numbers or name != NUMBERS)


def usual_name(day: int, spelling: str, like: str) -> str:
    """The name of a day that is most like the name of another, in length and in case."""
    names = _SPELLINGS.get(spelling.removesuffix(RANGES), _ENGLISH)[day].split()
    whole = next(name for name in names if not name.endswith("days"))
    name = whole if len(like) > 5 else min(reversed(names), key=lambda name: abs(len(name) - len(like)))
    return name.upper() if like.isupper() else name if like.islower() else name.capitalize()
