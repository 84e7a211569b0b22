# German: only a few headers. en.yaml describes the form and the entries.

time_header:
  year: [jahr]
  month: [monat]
  day: [tag]
  date: [datum]

hint:
  built: [baujahr]
