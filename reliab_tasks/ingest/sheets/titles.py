"""The structure and the date that a table gives once: in its sheet's or file's name, or above its header."""

import re
from datetime import date
from functools import cache
from pathlib import PurePosixPath

from ..cells.dates import date_in, days_within, without_dates, years_within
from ..cells.units import split_unit
from ..files.table import FileTable
from ..words import is_usual_unit, words
from ..words.spelling import spaced
from .directory import Directory

_ONE_SURVEY = 60  # days, within which the dates in a table's titles are those of one survey; our own choice


def name_of(table: FileTable) -> str:
    """The sheet's name, or the file's."""
    return PurePosixPath(table.file).stem if table.sheet is None else table.sheet.strip()


def structure_of(table: FileTable, directory: Directory) -> str | None:
    """The only one that the name and the titles point to. Where they disagree, as on a copied sheet, none is taken."""
    name, by_name = name_of(table), set[str]()
    if not words("title.unnamed").fit(name):
        by_name = set(directory.named([name]) or _mentioned(name, directory, is_name=True))
    by_title = {found for title in table.titles for found in _mentioned(title, directory, is_name=False)}
    found = by_name & by_title if by_name and by_title else by_name | by_title
    return found.pop() if len(found) == 1 else None


def cited_in(text: str, directory: Directory) -> list[str]:
    """The structures that a note may be about. A word that is an id by chance, as "a" is, must be spelt as that id."""
    tokens = re.findall(r"[\w/-]+", without_dates(text))
    exact = [token for token in tokens if not token.isdigit() and directory.named([token]) == [token]]
    return sorted({*exact, *_mentioned(text, directory, is_name=False)})


def date_of(table: FileTable, order: str | None) -> date | None:
    """A full date before a bare year; a line that speaks of the survey before the name, and that before other lines."""
    titles = [_other_dates().sub(" ", title) for title in table.titles]
    name = _other_dates().sub(" ", name_of(table).replace("_", " "))
    named_years = {match[1] for match in years_within(name)}
    places = [title for title in titles if words("title.survey").fit(title)], [name], titles
    for within, lines in [*((days_within, own) for own in places), *((years_within, own) for own in places[:2])]:
        found = {day for line in lines for match in within(line) if (day := date_in(match[1], order))}
        if len(found) > 1 and (max(found) - min(found)).days > _ONE_SURVEY:
            return None
        if found:
            return max(found) if not named_years or str(max(found).year) in named_years else None
    return None


def year_built_in(text: str) -> str | None:
    """The year that a title gives as the year built."""
    built, year = words("title.built").pattern, words("date.year").pattern
    match = re.search(rf"{built}\D{{0,20}}(\d{{4}})|(\d{{4}}) ?{year} {built}", text, re.I)
    return (match[1] or match[2]) if match else None


@cache
def units_above(table: FileTable) -> list[str]:
    """The units that stand in brackets or after a comma in its upper headers, its sheet's name and its titles."""
    stated = (split_unit(text)[1] for text in (*table.tops, table.sheet or "", *table.titles))
    return [unit for unit in stated if unit and is_usual_unit(unit)]


def _other_dates() -> re.Pattern[str]:
    """Dates that are not the survey's."""
    other, built = words("title.other_date").pattern, words("title.built").pattern
    dated = rf"(?:\s+{words('number.from').pattern}\s+[\d.]+)?"
    return re.compile(rf"\d{{4}}\s*{words('date.year').pattern}\s*{built}|{other}\b\D{{0,30}}[\d./-]+{dated}", re.I)


@cache
def _after_structure_word() -> re.Pattern[str]:
    number = words("title.number").pattern
    return re.compile(
        rf"\b{words('title.structure').pattern}(?:[ _]?id)?\W*(?:{number}(?![^\W\d]))?\W*(?=([\w/-]+))", re.I
    )


def _mentioned(text: str, directory: Directory, is_name: bool) -> list[str]:
    """By name or address; else by the id after a word such as "building"; else by an id that could be nothing else."""
    padded = f" {spaced(text)} "
    called = [
        (len(label), own)
        for label, own in directory.labels
        if len(label) > 3 and f" {label} " in padded and not label.isdigit()
    ]
    if called:
        return [own for length, own in called if length == max(called)[0]]
    text = without_dates(text.replace("_", " ") if is_name else text)
    ids = [match[1] for match in _after_structure_word().finditer(text) if re.search(r"\d|^\w\w?$", match[1])]
    # The number of a house in its street is no id.
    if not words("title.street").fit(text) and (found := directory.named(ids[:1])):
        return found
    of_survey = words("title.survey")
    tokens = [word for word in re.findall(r"[\w/-]+", text) if not (is_name and of_survey.fit(word))]
    is_all = is_name and len(tokens) == 1 and not (tokens[0].isdigit() and of_survey.fit(text))
    return directory.named(word for word in tokens if is_all or (re.search(r"\d", word) and not word.isdigit()))
