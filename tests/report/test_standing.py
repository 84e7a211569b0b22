"""Each structure's own reason and figures: on its page, on the portfolio's, in the workbook and on the map."""

import json
import re

import lxml.html
import openpyxl
import pytest
from bars import estate_of
from estates import AS_OF

VARIABLES = {
    "t": {"mean": 12, "std": 0.3, "wear": "none", "unit": "mm", "label": "Wall"},
    "Q": {"mean": 100, "std": 8, "label": "Pull"},
}
TYPES = {"bar": {"resistance": "t * 20", "load": "Q", "highest_beta": 15, "variables": VARIABLES}}
READINGS = {
    "pit": [*[11.8, 11.9, 12.0] * 10, 0.6],
    "thin": [6.4, 6.5, 6.6] * 2,
    "sound": [11.8, 11.9, 12.0] * 2,
    "long_loaded": [11.9, 12.0, 12.1] * 2,
    "loaded": [11.9, 12.0, 12.1] * 2,
}
PLACES = {
    "pit": {"lat": 55.75, "lon": 37.61, "name": 'Mast "A"\u2028=1'},
    "thin": {"lat": -33.9, "lon": -70.6},
    "sound": {"lat": 51.5},
    "long_loaded": {"lat": 3, "lon": 4},
    "loaded": {"lat": 1, "lon": 2},
    "heavy": {"lat": 0.5, "lon": 179.25},
}
FACTS = {
    "pit": "Wall was measured at 0.6 mm at one spot, against 12 mm by design.",
    "thin": "Wall was measured at 6.5 mm on average and 6.4 mm at worst, against 12 mm by design.",
    "loaded": "It met its target when it was surveyed, and has lost it since. Its load was raised on 1 Aug 2025.",
    "long_loaded": "Its load was raised on 1 Feb 2020.",
    "heavy": "It falls short even as designed, with a β of 3.00.",  # (240 − 210) / √(6² + 8²)
}


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    elements = {name: {} for name in READINGS} | {"heavy": {"Q": 210}}
    events = [
        ("loaded", "2025-08-01", "load_change", 2.1),
        ("long_loaded", "2020-02-01", "load_change", None, "Q", 110),
    ]
    readings = [(name, "2025-06-01", "t", values) for name, values in READINGS.items()]
    confirmed = {"confirm": [{"structure_id": "pit", "variable": "t", "value": 0.6}]}
    folder = tmp_path_factory.mktemp("standing")
    return estate_of(folder, elements, events, readings, structures=PLACES, types=TYPES, reading=confirmed)


def summary_of(estate):
    sheet = openpyxl.load_workbook(estate.out / "tables/portfolio.xlsx").active
    header, *rows = sheet.values
    return sheet, {row[1]: dict(zip(header, row, strict=True)) for row in rows}


def features_of(estate):
    collection = json.loads((estate.out / "tables/structures.geojson").read_bytes())
    assert set(collection) == {"type", "features"}
    return {feature["properties"]["structure_id"]: feature for feature in collection["features"]}


@pytest.mark.parametrize("name", FACTS)
def test_the_deciding_fact_is_the_same_everywhere(estate, name):
    fact = lxml.html.fromstring(estate.page(name)).find_class("fact")[0].findtext("b")
    assert fact.startswith(FACTS[name])
    assert summary_of(estate)[1][name]["Chief reason"] == fact
    assert features_of(estate)[name]["properties"]["chief_reason"] == fact
    index = (estate.out / "index.html").read_text("utf-8")
    assert fact in index or json.dumps(fact)[1:-1] in index


def test_the_workbook_opens_on_a_summary_with_the_pages_beta(estate):
    sheet, rows = summary_of(estate)
    assert (sheet.title, sheet.auto_filter.ref[:3], sheet.freeze_panes[1:]) == ("Summary", "A1:", "2")
    assert "structures" in sheet.parent.sheetnames
    assert [row["Rank"] for row in rows.values()] == [1, 2, 3, 4, 5, 6]
    for name, row in rows.items():
        assert row["β now"] == float(re.search(r"<b>β = ([\d.]+)</b>", estate.page(name))[1])


def test_what_needs_action_now_has_no_years_left_and_no_far_date(estate):
    rows = summary_of(estate)[1]
    assert {(rows[name]["Years left, up to 100"], rows[name]["Survey by"].date()) for name in FACTS} == {(0, AS_OF)}
    assert rows["sound"]["Survey by"].date() > AS_OF


def test_the_surveyed_state_has_the_loads_of_its_day(estate):
    row = lxml.html.fromstring(estate.page("long_loaded")).xpath("//tr[td/b='Safety factor ξ']")[0]
    assert [cell.text_content() for cell in row[1:4]] == ["2.40", f"{240 / 210:.2f}", f"{240 / 210:.2f}"]


def test_a_spot_that_is_milder_than_the_whole_does_not_decide(tmp_path):
    readings = [("a", "2018-06-01", "t", [*[11.8, 11.9, 12.0] * 10, 6.5]), ("a", "2025-06-01", "t", [5.4, 5.5, 5.6])]
    types = {"bar": TYPES["bar"] | {"variables": VARIABLES | {"t": VARIABLES["t"] | {"wear": "linear"}}}}
    page = estate_of(tmp_path, {"a": {}}, readings=readings, types=types).page("a")
    assert "weak spot" in page
    assert lxml.html.fromstring(page).find_class("fact")[0].findtext("b").startswith("Wall was measured at 5.5 mm")


def test_the_chart_of_beta_reaches_down_to_todays(estate):
    chart = lxml.html.fromstring(estate.page("loaded")).find_class("leading")[0].find("figure")
    assert chart.findtext("figcaption") == "Reliability index β over time"
    ticks = [float(text) for text in chart.itertext() if re.fullmatch(r"\d\d?(\.\d)?", text)]
    assert min(ticks) <= estate.structure("loaded")["beta_projected"] < 2


def test_the_map_has_a_point_for_each_structure_with_both_coordinates(estate):
    features = features_of(estate)
    assert {name: feature["geometry"] for name, feature in features.items()} == {
        name: {"type": "Point", "coordinates": [place["lon"], place["lat"]]}
        for name, place in PLACES.items()
        if "lon" in place
    }
    stored = estate.table("structures").set_index("structure_id")
    for name, feature in features.items():
        assert feature["properties"]["category"] == stored.loc[name, "category"]
    assert features["pit"]["properties"]["name"] == stored.loc["pit", "name"]


def test_a_portfolio_with_no_coordinates_has_an_empty_map(assessed):
    assert features_of(assessed) == {}
