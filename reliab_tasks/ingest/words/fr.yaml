# French: only the headers of a load record's dates. en.yaml describes the form and the entries.

time_header:
  year: [année]
  month: [mois]
  day: [jour]
