# Ontario's provincial bridges and culverts, by their Bridge Condition Index of 2000 to 2020.
# Data: Ontario Ministry of Transportation, "Bridge conditions". Save it beside this file as bridge_condition.csv.
# docs/real-portfolios.md says where to get it.
name: Ontario bridges and culverts
inputs:
  structures: bridge_condition.csv
  surveys: bridge_condition.csv
columns:
  ID (SITE N°): structure_id
  STRUCTURE NAME: name
  MATERIAL 1: series
  LAST INSPECTION DATE: date      # the day of the latest year's reading
  LAST MAJOR REHAB: repair
  LAST MINOR REHAB: repair
reading:
  year_columns: BCI
  missing: {BCI: [0, "NULL"]}
  dismiss:
    - {name: CURRENT BCI, note: it repeats the latest year's column}
    - {name: CATEGORY, note: bridge or culvert}
    - {name: SUBCATEGORY 1, note: the form of the structure}
    - text: Open to traffic   # a posted or closed bridge stays in question
    - {name: OWNER, text: Provincial - Joint Owner}
element_types:
  structure:
    conditions:
      BCI: {best: 100, worst: 0, watch: 65, deficient: 60, critical: 40, label: Bridge Condition Index}
report:
  notes:
    - "Data: Ontario Ministry of Transportation, under the Open Government Licence – Ontario."
    - The index measures the need for repair, not safety. Its thresholds here are this config's, not the ministry's.
    - Only the latest major and minor repairs are dated, and structures that were removed are not listed.
