from estates import BAR, ELEMENTS, Estate

GRADED = """
  wall:
    conditions:
      state: {grades: [good, fair, poor], deficient: poor}
"""


def test_a_type_with_conditions_alone_has_no_beta_and_leaves_the_others_as_they_are(tmp_path, assessed):
    mixed = Estate.at(tmp_path / "mixed", types=BAR + GRADED, elements=ELEMENTS + "001,A,wall,\n")
    mixed.run()
    elements = mixed.table("elements")
    assert elements["beta"].isna().tolist() == [True, False, False, False]
    assert elements["beta_projected"][1:].tolist() == assessed.table("elements")["beta_projected"].tolist()


def test_a_portfolio_may_have_no_formula_at_all(tmp_path):
    elements, surveys = "structure_id,element_id,type\n001,A,wall\n", "structure_id,element_id,date,variable,value\n"
    estate = Estate.at(tmp_path, types=GRADED, elements=elements, surveys=surveys)
    estate.run()
    assert estate.table("structures")["beta"].isna().all()
    assert "adequate" not in set(estate.table("structures")["category"])
