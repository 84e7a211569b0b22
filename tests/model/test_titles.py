"""A form can be built from the schema: each field and each choice has words for an engineer."""

from typing import Literal, get_args, get_origin

from estates import ROOT

from reliab_tasks.model.choices import CHOICE_TITLES
from reliab_tasks.model.decisions import TARGET_SETS
from reliab_tasks.model.portfolio import Portfolio
from reliab_tasks.model.problem import built_in_names
from reliab_tasks.model.settings import Settings


def parts_of(annotation):
    """The type itself, and every type inside it."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def fields_of(block):
    """Each field of the block and of the blocks within it, as (block, name, field)."""
    for name, field in block.model_fields.items():
        yield block, name, field
        for part in parts_of(field.annotation):
            if isinstance(part, type) and issubclass(part, Settings):
                yield from fields_of(part)


def choices():
    """Each value that a list offers, as (field's name, value)."""
    for _, name, field in fields_of(Portfolio):
        for part in parts_of(field.annotation):
            if get_origin(part) is Literal:
                yield from ((name, value) for value in get_args(part))
    yield from (("name", value) for value in TARGET_SETS)


def test_every_field_has_a_title():
    assert [f"{block.__name__}.{name}" for block, name, field in fields_of(Portfolio) if not field.title] == []


def test_every_choice_has_a_title_and_no_title_is_left_over():
    keys = {f"{name}.{value}" if f"{name}.{value}" in CHOICE_TITLES else value for name, value in choices()}
    assert keys == set(CHOICE_TITLES)


def test_every_built_in_type_has_its_sketch():
    drawn = {path.stem for path in (ROOT / "flows/app/static/sketches").iterdir()}
    assert drawn == {*built_in_names(), "conditions"}
