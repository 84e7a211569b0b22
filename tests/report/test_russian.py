"""A Russian page has Russian plurals, numbers and units, and no English of ours."""

import re

import lxml.html
import pytest
from bars import estate_of

from reliab_tasks.model.problem import built_in_names
from reliab_tasks.report.language import language

RUSSIAN = language("ru")
NAMES = re.compile(r"\w*\.?(csv|xlsx|yaml|geojson)|[0-9a-f]{8,}|reliab|erfc|Zenodo|Siburg|Feng")


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("mm", "мм"),
        ("MPa", "МПа"),
        ("kN/m2", "кН/м²"),
        ("kNm", "кН·м"),
        ("mm/year", "мм/год"),
        ("kgf/cm^2", "кгс/см²"),
        ("%", "%"),
        ("mm of play", "mm of play"),
    ],
)
def test_units(unit, expected):
    assert (RUSSIAN.unit(unit), language("en").unit(unit)) == (expected, unit)


@pytest.mark.parametrize(
    ("count", "form"),
    [("1", "замер"), ("3", "замера"), ("11", "замеров"), ("21", "замер"), ("1,002", "замера"), ("1.5", "замера")],
)
def test_a_noun_agrees_with_its_number(count, form):
    assert RUSSIAN.filled("{n:,} {n:замер|замера|замеров}", {"n": count}).split(" ")[-1] == form


def test_the_pages_of_the_built_in_types_have_no_english_and_no_calque(tmp_path):
    names = dict(enumerate(built_in_names()))
    estate = estate_of(
        tmp_path,
        {f"{number}/{name}": {"type": name} for number, name in names.items()},
        types={name: {"model": name} for name in names.values()},
        method="form",
        code="en1990",
        name="Квартал",
        report={"language": "ru"},
    )
    for path in estate.out.rglob("*.html"):
        body = lxml.html.parse(path).getroot().body
        for unread in body.xpath(".//script | .//code | .//math"):
            unread.drop_tree()
        text = NAMES.sub("", " ".join(body.itertext()))
        assert re.findall(r"\b(?:[A-Za-z][a-z]{3,}|mm|kN|MPa)\b|[Нн]иже цели|за цель", text) == [], path.name
