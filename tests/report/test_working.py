"""The working on a page gives the element's own values, and the cell of each."""

import re

import pytest
from bars import estate_of


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    elements = {"own": {"L": 6.5, "G": 210}, "mixed": {"L": 6.5}, "mixed/F": {}, "plain": {}}
    return estate_of(tmp_path_factory.mktemp("working"), elements, types={"bar": {"model": "steel_column"}})


def text_of(estate, name):
    return " ".join(re.sub("<[^>]+>", "", estate.page(name)).split())


def test_a_constant_of_the_type_is_given_only_where_it_is_used(estate):
    assert "L = 5 m (Buckling length)" in text_of(estate, "plain")
    assert "L = 5 m, unless the inputs give another" in text_of(estate, "mixed")
    assert "L = 5 m" not in text_of(estate, "own")


def test_an_own_value_cites_its_cell(estate):
    assert re.search("6.5.{0,30}elements.csv, line 2, column “L”", text_of(estate, "own"))
    assert re.search("210.{0,30}elements.csv, line 2, column “G”", text_of(estate, "own"))
