"""A config's text under other values."""

import random
from copy import deepcopy

import pytest

from reliab_tasks.editing.rewriting import rewritten
from reliab_tasks.model.yaml_text import parse_yaml

TEXT = """\
# head
name:    My estate   # odd spaces
inputs: {structures: a.csv, surveys: [b.csv, "c d.csv"]}
reading:
    dismiss:
      # - Notes
    confirm:
    -   structure_id: 007   # first
        variable: t
    - {structure_id: B, variable: factor}  # second
notes: >
  folded
  text
types:
  one: &base
    a: &scale {best: 0, worst: 100}  # the scale
    b: *scale
    empty: {}
  two:
    <<: *base
    c: [1, 2.50, 1e5, no, null]
# foot
"""
VALUES = [
    0,
    2.5,
    1e-7,
    True,
    "no",
    "007",
    "a: b # c",
    "Дом",
    "two\nlines",
    "",
    [],
    {},
    ["x", 1],
    {"k": {"l": [{"m": 1}]}},
]


def value_of(text):
    return parse_yaml(text, "").value


def holders(value):
    if isinstance(value, dict | list):
        yield value
        for own in list(value.values() if isinstance(value, dict) else value):
            yield from holders(own)


def edit(value, rng):
    holder = rng.choice(list(holders(value)))
    keys = list(holder) if isinstance(holder, dict) else list(range(len(holder)))
    new = deepcopy(rng.choice(VALUES))
    step = rng.choice(["add", "set", "remove"]) if keys else "add"
    if step == "remove":
        del holder[rng.choice(keys)]
    elif step == "set":
        holder[rng.choice(keys)] = new
    elif isinstance(holder, dict):
        holder[rng.choice(["new", "with: sign", "10"])] = new
    else:
        holder.append(new)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_any_edits_are_read_back_and_none_changes_nothing(ending):
    original = TEXT.replace("\n", ending)
    assert rewritten(original, value_of(original)) == original
    for seed in range(60):
        rng = random.Random(seed)
        text = original
        for _ in range(2):
            wanted = value_of(text)
            for _ in range(rng.randint(1, 3)):
                edit(wanted, rng)
            text = rewritten(text, wanted)
            assert value_of(text) == wanted, seed
        assert "# head" in text and "# foot" in text


def test_only_the_lines_of_what_changed_are_touched():
    wanted = value_of(TEXT)
    del wanted["reading"]["confirm"][0]
    wanted["reading"]["dismiss"] = ["Owner"]
    for kind in wanted["types"].values():
        kind["a"]["deficient"] = kind["b"]["deficient"] = 60
    before, after = (set(text.splitlines()) for text in (TEXT, rewritten(TEXT, wanted)))
    assert after - before == {"      - Owner", "    a: &scale {best: 0, worst: 100, deficient: 60}  # the scale"}
    assert len(before - after) == 3


def test_an_alias_keeps_its_value_when_its_anchor_changes_alone():
    wanted = value_of("a: &s {x: 1}\nb: *s\n") | {"a": {"x": 2}}
    assert rewritten("a: &s {x: 1}\nb: *s\n", wanted) == "a: &s {x: 2}\nb: {x: 1}\n"
