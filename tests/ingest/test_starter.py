import io
import warnings

import openpyxl
import pandas as pd

from reliab_tasks.ingest.starter import survey_workbook
from reliab_tasks.model.validation import parse_portfolio

CONFIG = """
inputs: book.xlsx
element_types:
  дом:
    conditions:
      состояние: {grades: [хорошее, плохое], deficient: плохое}
      износ: {best: 0, worst: 100, deficient: 60, unit: "%"}
      крыша: {grades: ["цела, сухая", течёт], deficient: течёт}
      осадка: {unit: мм, worse: lower, deficient: -120}
"""


def test_the_survey_sheet_of_a_type_with_conditions_alone():
    elements = pd.DataFrame({"structure_id": ["007"], "element_id": ["=Секция 1"], "type": ["дом"]})
    with warnings.catch_warnings(action="error"):
        sheet = openpyxl.load_workbook(io.BytesIO(survey_workbook(parse_portfolio(CONFIG), elements))).active
    assert [[cell.value for cell in row] for row in sheet["A2:F3"]] == [
        ["007", "=Секция 1", None, "состояние", None, None],
        ["007", "=Секция 1", None, "износ", None, "%"],
    ]
    assert (sheet["B2"].data_type, sheet["A2"].number_format) == ("s", "@")
    rules = {str(rule.sqref): rule for rule in sheet.data_validations.dataValidation}
    assert (rules["E2"].formula1, rules["E3"].errorStyle) == ('"хорошее,плохое"', "warning")
    assert "E4" not in rules  # Excel would part that grade at its comma
    assert [cell.value for cell in sheet[5]][3:] == ["осадка", None, "мм"]
    assert rules["E5"].errorStyle == "warning" and float(rules["E5"].formula1) < -120
