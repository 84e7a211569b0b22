"""Causes that no β shows: grades, the cell that a limit is worked from, and gaps in the data."""

from datetime import date

from estates import SURVEY_HEADER, Estate

from reliab_tasks import assess, compare

TYPES = """
  beam:
    conditions:
      state: {grades: [good, fair, poor], deficient: poor}
      sag: {unit: mm, worse: higher, deficient: span / 250}
"""
NAMES = ("graded", "shortened", "rejected", "repainted")


def test_each_is_named_and_a_column_that_bears_on_nothing_is_not(tmp_path):
    surveys = "".join(f"{name},E,2025-01-01,state,good\n{name},E,2025-01-01,sag,10\n" for name in NAMES)

    def run(spans, colour, more, as_of):
        estate = Estate.at(
            tmp_path,
            "reading: {dismiss: [colour]}",
            TYPES,
            structures="structure_id,built,colour\n" + "".join(f"{name},1990,{colour}\n" for name in NAMES),
            elements="structure_id,element_id,type,span (m)\n"
            + "".join(f"{n},E,beam,{spans.get(n, 9)}\n" for n in NAMES),
            surveys=SURVEY_HEADER + surveys + more,
        )
        assess(estate.config, as_of=as_of, db=estate.db)
        return estate.db

    run({}, "red", "", date(2025, 6, 1))
    db = run(
        {"shortened": 2}, "blue", "graded,E,2025-06-05,state,poor\nrejected,E,2025-06-05,sag,lots\n", date(2025, 6, 9)
    )
    why = compare(db=db).structures.set_index("structure_id")["why"].str.join(" ").to_dict()
    assert why["graded"] == "New survey: E, state, 5 Jun 2025 [poor] (surveys.csv, line 10)."
    assert why["shortened"].startswith("Corrected data: E, span [9000.0 → 2000.0]") and "colour" not in str(why)
    assert "lots" in why["rejected"] and "repainted" not in why
