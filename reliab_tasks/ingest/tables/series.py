"""One name for the many spellings of a series."""

import re
from collections.abc import Mapping

import pandas as pd

from ...messages import message
from ..cells.findings import missing_texts
from ..sheets.log import Log
from ..words import words
from ..words.spelling import fold

_STROKES = re.compile(r"^[1IL|]{1,3}(?=\s*[-/ ]\s*\d)")  # a Roman numeral, as typewriters and keyboards give it
_EXAMPLES = 8


def one_spelling(series: pd.Series, stated: Mapping[str, str], file: str, log: Log) -> pd.Series:
    """The commonest spelling stands for the rest. Whether П-18 or 2-18 is II-18 is left to be `stated`."""
    named = series[~series.str.lower().isin([*missing_texts(), *words("series.none").phrases])]
    counts = named.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    own = {_key(given): _key(meant) for given, meant in stated.items()}
    names = {_key(meant): meant for meant in stated.values()}
    keys = {text: own.get(_key(text), _key(text)) for text in counts.index}
    chosen = {text: names.setdefault(key, text) for text, key in keys.items()}
    if changed := [f"{text} → {name}" for text, name in chosen.items() if text != name]:
        text = message(
            "Spellings of one series count as one. Those changed: {count:d}, such as {examples}.",
            count=len(changed),
            examples="; ".join(changed[:_EXAMPLES]),
        )
        log.note(file, None, text)
    return series.map(chosen).astype(str)


def _key(text: str) -> str:
    if words("series.individual").fit(text):
        return "individual"
    text = _STROKES.sub(lambda strokes: "1" * len(strokes[0]), fold(text).replace("Ё", "E"))
    # A separator matters only between digits: 1-515 is not 15-15.
    return re.sub(r"(?<!\d)-|-(?!\d)", "", re.sub(r"[-\s.,/_\"'«»]+", "-", text)) or text
