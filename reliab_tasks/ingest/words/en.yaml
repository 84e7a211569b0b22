# English. Every file in this folder is a language, and an entry means what all of them say together.
#
# An entry is a list of phrases, or a block of these keys:
#   phrases   whole texts, in any case, spacing and punctuation
#   whole     regular expressions that the whole text must match
#   within    regular expressions that some part of it must match
#   match     texts that must fit, and
#   not       texts that must not: the tests run both, and a pattern needs both
# Patterns see lower case, with `_` and the humps of `YearBuilt` as spaces. Their groups are (?:...).

# ---------------------------------------------------------------- cells

cell:
  missing: ["-", "--", "–", "—", ".", n/a, na, n.a., "null", <null>, no data, unknown, not applicable, not available, not recorded,
    not rated, unrated]
  "yes": ["yes", "y", "true"]
  "no": ["no", "n", "false", none, never]
  gap: [M, m, NaN, nan, "*"]  # in a weather station's record

number:
  below: ["<", "<=", "≤", under, below, less than, up to]
  above: [">", ">=", "≥", over, above, more than, at least]
  about: ["~", "≈", about, approx., ca.]
  from: [from]
  to: [to]
  by: [x, "×", "*"]

date:
  to: [to]
  from: [from]
  about: ["~", c., ca., circa]
  year: []
  decade: [s, "'s"]
  month_and_year: {within: ['mm ?yy'], match: [date_mmyy], not: [yymm]}

month:
  "1": {whole: ['jan[a-z]*'], match: [January], not: [June]}
  "2": {whole: ['feb[a-z]*'], match: [Feb], not: [Fe]}
  "3": {whole: ['mar(?:ch)?'], match: [March], not: [Market]}
  "4": {whole: ['apr(?:il)?'], match: [Apr], not: [apron]}
  "5": [may]
  "6": [jun, june]
  "7": [jul, july]
  "8": {whole: ['aug[a-z]*'], match: [August], not: [Au]}
  "9": {whole: ['sep(?:t[a-z]*)?'], match: [Sept], not: [separate]}
  "10": {whole: ['oct[a-z]*'], match: [October], not: [Oc]}
  "11": {whole: ['nov[a-z]*'], match: [Nov], not: ["No"]}
  "12": {whole: ['dec(?:ember)?'], match: [Dec], not: [Deck]}

unit:  # as pint spells it: as people do, in lower case
  Pa: [pa]
  kPa: [kpa]
  MPa: [mpa]
  GPa: [gpa]
  kN: [kn]
  kN*m: [knm]
  kgf: [kgf]
  kg: [kg]
  um: [um, µm, μm, micron, microns]
  mm: [mm]
  cm: [cm]
  km: [km]
  percent: ["%"]
  permille: [‰]
  degree: [°, deg, degrees]
  ton: [tons]
  thou: [mil, mils]
  inch: [in]
  psi: [psi]
  ksi: [ksi]
  kip: [kips]
  lb: [lbs]
  mV: [mv]
  mph: [mph]
  (lbf/foot/foot): [psf]
  (kip/foot/foot): [ksf]
  (lbf/foot): [plf]
  (kip/foot): [klf]
  (lbf/foot/foot/foot): [pcf]

unit_word:
  symbol: [m, "N", MN, s, h, t, kt]  # whose case matters
  of_water: {whole: ['(?:of )?water(?: equivalent)?', h2o, 'w\.? ?e', swe], match: [of water, w.e.], not: [snow]}
  no_unit: [a, b, c, d, e, at, min, point, points, span, pt]  # units to pint, and words to a surveyor

money:
  currency: {whole: ['[$€£₽¥]', 'us\$', usd, eur, 'euros?', gbp, cad, aud, chf, rub, 'dollars?', 'pounds?'], match: [£, USD], not: [m]}
  with_decimal_point: {within: ['[$£]', usd, gbp], match: ["£77,700"], not: [€]}

multiple:
  "1e3": {whole: ['thousands?', k, "'?000'?s?"], match: [k, 000s], not: [km]}
  "1e6": {whole: ['millions?', m, mn, mln, mio], match: [M, Millions], not: [mm]}
  "1e9": {whole: ['billions?', 'milliards?', bn, b], match: [bn], not: [bill]}

use:
  in_use: ["yes", "y", "true", "1", open, open to traffic, in use, in service, occupied, active]
  out_of_use: ["no", "n", "false", "0", closed, closed to traffic, not in use, out of use, out of service, disused,
    demolished, vacant]

event:
  repair: [repair, repaired]
  replacement: [replacement, replace, replaced]
  load_change: [load change, load]
  strengthening: [strengthening, strengthened, strengthen]
  proof_load: [proof load, proof test, load test, proof loading]

series:
  none: [none]
  individual: []

severity:
  minor: {whole: ['(?:minor|slight|low|cosmetic|insignificant)(?: defect)?'], match: [Minor defect], not: [minor?]}
  serious: {whole: ['(?:serious|major|significant|severe|high)(?: defect)?'], match: [Major], not: [not serious]}
  critical: {whole: ['(?:critical|dangerous|unsafe|emergency)(?: defect)?'], match: [Unsafe], not: [non-critical]}

state:  # the technical states of GOST 31937, from the best
  "0": []
  "1": []
  "2": []
  "3": []

assigned_state:  # what a conclusion may assign, besides the states above: by the category that each stands for
  adequate: [adequate, meets target, normative, serviceable, sound, safe, good, satisfactory]
  watch: [watch]
  deficient: [deficient, below target, limited serviceability, poor, unsatisfactory]
  critical: [critical, emergency, unsafe, dangerous]

grade:  # from the best
  excellent: [new, as new, excellent]
  very_good: [very good]
  good: [good, sound]
  satisfactory: [satisfactory, acceptable, adequate]
  fair: [fair, moderate, average]
  marginal: [marginal]
  poor: [poor, unsatisfactory, deficient]
  very_poor: [very poor, bad, very bad, serious, severe]
  critical: [critical, dangerous, unsafe, imminent failure]
  failed: [failed, collapsed]

colour:  # as grades, from the best
  good: [green]
  marginal: [yellow, amber, orange]
  poor: [red]
  critical: [black]

level:  # in order, though either end may be the good one
  lowest: [very low, negligible]
  low: [low]
  medium: [medium, moderate]
  high: [high]
  highest: [very high, extreme]

finding:
  none_found:
    whole: ['no|none|nil|ok|okay|no action(?: required| needed)?|no change|nothing to report|nothing found',
      'no (?:visible |apparent |significant )?(?:defects?|damage|cracks?|cracking|corrosion)(?: (?:were |was )?(?:found|seen|noted|observed|visible|recorded))?']
    match: [No defects found., none, No visible damage]
    not: [No defects except a through crack, no defects were repaired]
  no_access:
    whole: ['(?:no|not|without) ?(?:access(?:ible|ed)?|measured|read|tested|inspected|surveyed|visible)(?: in)?(?: \d{4})?', inaccessible]
    match: [no access, Not measured, no access 2018]
    not: [no access as the roof has fallen in, "not measured, holed"]
  section_lost:
    whole: ['(?:holed|perforated|severed|collapsed|fallen down|(?:rusted|corroded|rotted|rotten|worn) through|(?:through )?hole)(?: through)?']
    match: [HOLED, rusted through]
    not: [not holed, bolt hole]
  gauge_broken:  # in place of a measurement's reading
    whole: ['(?:(?:the )?(?:tell.?tale|gauge|glass)(?: is| was| has)? )?(?:broken?|torn|snapped|ruptured|cracked|sheared)(?: through| apart| in two)?',
      '(?:broken|torn|snapped|cracked) (?:tell.?tale|gauge|glass)']
    match: [broken, BROKEN., Tell-tale torn, cracked through, broken gauge]
    not: [not broken, unbroken, broken?, intact, lost, missing, torn off, broken by vandals]
  gauge_intact:
    whole: ['(?:(?:the )?(?:tell.?tale|gauge|glass)(?: is| was)? )?(?:intact|unbroken|not broken)']
    match: [Intact, tell-tale intact, not broken]
    not: [not intact, broken, "intact, new crack beside it"]
  still_open: ["no", open, "false"]
  warning:
    within: ['crack', 'fractur', '\bhole[ds]\b', 'perforat', 'corro[ds]', '\brust(?:ed|y|ing)?\b', '\brot(?:s|ten|ted|ting)?\b',
      'decay', 'spall', 'collaps', 'buckl(?:e|ed|es|ing)\b', 'bulg', '\bsag(?:s|ging|ged)\b', '\blean(?:s|ing)\b', 'subsid[ei]', 'scour', '\bleak', '\bbroke', 'damage', 'defect',
      '\bfail', 'unsafe', 'danger', 'condemn', 'deficient', '\bpoor\b', 'critical\b', 'urgent', '\bloose\b', '\bthin\b', '\bbent\b', 'shoring',
      '\bpropped', '\bclosed\b(?! (?:culvert|box|section|spandrel|cell|grating))', 'do not use', 'out of (?:use|service)', 'demolish', 'emergency',
      '\bmissing\b', 'snapped', 'washed (?:out|away)', '\bfallen\b', 'undermin']
    match: [tie E of A is cracked through, "wet rot, leak", Poor]
    not: [Measured with an ultrasonic gauge, Rotherham, Trust, Buckley, Pembroke, Closed culvert]
  state_noun: []  # what a state's word may stand before
  negation: ["no", not, non]

harmless:
  word:  # a text of these and of dates says nothing of safety
    whole: ['an?|the|and|with|by|on|in|at|of|for|to|from|as|is|are|was|were|all|after|using|per|no|nr|see',
      'dry|rain(?:y|ing)?|showers?|drizzle|sun(?:ny)?|cloud[ys]?|overcast|clear|fine|fog(?:gy)?|cold|warm|hot|mild|calm|light|weather',
      'measure(?:d|ments?)|read(?:ings?)?|taken|made|surveys?|surveyed|inspect(?:ed|ions?)|checked|calibrated|cleaned|cleaning|wire|brushing',
      'ultrasonic|ut|gauge|meter|cal+ipers?|tape|level|hammer|instrument|probe|ladder|platform|drone|visual(?:ly)?',
      'chief|senior|engineers?|inspectors?|surveyors?|technicians?|department|team|laboratory|county|council',
      'notes?|page|sheet|table|version|rev(?:ision)?|updated|printed|issued|dated?|next|due|routine|report|technical|office|end|continued',
      'photos?|synthetic|data|sample|values?|units?|millimet(?:re|er)s|mm|mpa|kn|total']
    match: [ultrasonic, Dry]
    not: [crack, tie, replace, but]
  label:  # before a colon, and a name or number that says nothing of safety
    whole: ['surveyed|inspected|prepared|checked|approved|signed|signature|surveyor|inspector|engineer',
      'source|client|owner|contractor|project|job(?: no)?|contract|gauge|instrument|equipment|weather|temperature|address|site|building|structure',
      '(?:survey |inspection )?date(?: of (?:survey|inspection))?|phone|e-?mail|station|licen[cs]e']
    match: [Inspector, Date of survey]
    not: [Note, Finding]
  signed:  # the same, with no need of a colon
    whole: ['(?:surveyed|inspected|prepared|checked|approved|compiled|drawn|signed|measured|tested) by']
    match: [Surveyed by]
    not: [Struck by]
  guidance:  # each clause of what a run writes on a blank survey sheet has one of these
    within: ['\btarget\b', "(?:fails )?the code's", 'past its limit']
    match: [under 8.56 mm it is below its target, under 9 mm it fails the code's check]
    not: [the tie fails]
  numbered: ["no", nr, "#", page, sheet, table, version, rev, revision, photo]
  title:
    within: ['survey(?!ed by|or)', 'inspection', 'register', '\blist\b', 'report', 'schedule', 'inventory', '\blog\b', 'readings', 'measurements', 'results', '\btable\b']
    match: [Crack survey of the northern estate]
    not: [Tie E is cracked, Surveyed by the county]
  column:  # a header under which cells describe a structure or a visit, unless one of them warns
    within: ['^(?:n|no|nr|#|x|y|z|lat|lon|lng|row|line|core|sample|specimen|bay|floor|level|page|lot|item|cycle|visit|origin|source)\W*$',
      '\b(?:no|nr|id|ref|code)\W*$', '^(?:test |core |sample )?(?:point|pt)\b', '(?:object|global|gu|segment)id', '\b(?:number|no\.?) of\b', '\bcount\b',
      'serial', '\baxis', '\bgrid', 'location', 'position', 'latitude', 'longitude', 'easting', 'northing', 'coordinate', '^geometry$',
      '\b(?:year|date|time|built|age|month|due)\b', 'frequency', 'instrument', 'device', '^gauge$', 'method', 'inspector', 'surveyor', 'engineer',
      'operator', '\bby$', 'consultant', 'contractor', 'photo', 'report', '\burl\b', '\blink\b', 'phone', 'e-?mail', 'weather', 'temperature', '^temp\b',
      'humidity', '\bcost', 'price', 'budget', 'spent', 'expenditure', 'allot', 'owner', 'agency', 'authority', 'manager', 'name\b', 'address',
      'street', '\broad\b', '\broute', 'highway', 'county', 'district', 'region', 'province', 'municipal', 'borough', '\bward\b', '\btown', '\bcity',
      village, parish, '^(?:farm|harbou?r|port|estate|depot)$',
      '\bsite\b', '\bzone\b', 'postcode', '\bzip', 'feature', 'stor(?:e?y|ie)s?\b', '^(?:(?:no\.?|#) (?:of )?)?floors', '\blevels\b', '\bunits$', '\bflats', 'apartments',
      '\bspaces', '\blanes', 'people', 'resident', 'occupan', 'pupils', 'traffic$', '\btype\b', 'material', '\bmat$', '^construction$', '^steel$', '^section$',
      '\buse\b', '\barea\b', '\bsq\b', 'volume', '^extent', '^(?:quantity|qty)$']
    match: [Weather, Photo no., Number of floors, Wall material, ROADSEGMENTID, Roof area m2]
    not: [Gauge B (mm), Crack, Rebound number, Zustand, Federal flag, Status, Lobby floors]
  amount:  # those of them whose numbers may have fractions in a survey
    within: [temp, humidity, cost, price, budget, spent, '^(?:x|y|z|lat|lon|lng)\b', latitude, longitude, easting, northing, '\bage\b', time]
    match: [Air temperature]
    not: [Position]
  size:  # the same in a list of structures or elements, where a size is no reading
    within: ['\bspans?\b', 'length', 'width', 'height', '\bsize\b', 'diameter', '\bod\b', '\bbays', '\bcells', 'centres', 'spacing']
    match: [Span (m), PIPE_SIZE]
    not: [Thickness]
  unless:  # these overrule the three above
    within: ['(?<![a-z])(?:wear\b|worn|corro|rust|loss|crack|deflect|sag\b|settle|tilt|drift|condition|rating|score|grade|status|state\b|bci|damage)',
      '(?<![a-z])(?:defect|spall|carbonat|chlorid|strength|thick|measur|reading|rebound|residual|remaining|capacity|load|utili[sz]|break|fail|leak|risk)',
      '(?<![a-z])(?:flag|closed|closure|restrict|warning|hazard|deficien|safety|finding|recommend|comment|remark|notes?\b)']
    match: [Crack width, Number of breaks, Road condition]
    not: [Wearing surface, Number of floors]
  whatever:  # and these overrule `unless`
    within: ['\b(?:year|date|cost|price|method)\b']
    match: [Year of the rating]
    not: [Rating]

encoding:
  unlike_russian: []

# ---------------------------------------------------------------- sheets

header:  # what the readers take with no question
  structure_id: [structure, building, building id, structure no]
  element_id: [element, element no]
  built: [year built, date built, construction year]
  name: []
  address: []
  series: []
  consequence_class: [cc]
  lat: [latitude]
  lon: [longitude, long, lng]
  type: [element type]
  date: [survey date, inspection date, date of survey, date of inspection, date of conclusion]
  variable: [parameter]
  value: [reading]
  unit: [units]
  event: []
  factor: []
  failure_cost: [cost of failure]
  required_life: [required service life]
  in_use: [in service]
  utilization: [utilisation, utilization ratio, utilisation ratio, unity check]
  repair: []
  replacement: []
  at_target: []
  at_code_limit: []
  guidance: []
  remark: [remarks, note, notes, comment, comments]
  recommendation: [recommendations, recommended action, action, action required, advice]
  description: [defect, defects, defect description]
  severity: [category, defect category]
  photo: [photograph, picture, image]
  mended: [date mended, repaired, fixed, date repaired]
  engineer: [author, signatory, signed by]
  text: [conclusion, conclusions, conclusions and recommendations]
  state: [technical state, assigned state]

slice_header:
  core: [core id, core no, sample]
  depth: [mid depth, slice depth]
  chloride: [chlorides, chloride content, cl]

time_header:
  year: [year, years, yr, yyyy, yy, winter, season, water year, wy]
  month: [month, mon, mo, mm]
  day: [day, dy, dd]
  date: [date, datetime, time, timestamp, valid, yyyymmdd, yyyymm]

sheet_name:
  structures: [structures, buildings]
  elements: [elements]
  surveys: [surveys, survey, readings]
  events: [events]
  defects: [defects]

header_part:
  counted: [reading, point, pt, core, sample, "no", "#", p]  # before the number of a repeated reading
  position: [N, E, S, W, NE, NW, SE, SW, north, east, south, west, top, bottom, middle, left, right, centre, A, B, C, D]
  measured: {within: ['\b(?:measured|actual)\b'], match: [Measured t], not: [unmeasured]}
  designed: {within: [design, nominal, allow, required, limit], match: [t nominal], not: [t]}
  cycle: {whole: ['(?:cycle|visit|round|epoch)(?: ?(?:no\.?|#)? ?\d\d?)?'], match: [Cycle 3], not: [Cycle path]}  # beside a date
  before_date: [in, at, "on"]

terms:  # in which a column gives design values. The first that fits counts.
  characteristic: {within: ['\bchar(?:acteristic\b|\.|\b)(?: values?\b)?'], match: [Characteristic load, Q char.], not: [Charge, Characteristics]}
  mean: {within: ['\b(?:mean|average)\b(?: values?\b)?'], match: [Q (mean)], not: [Meaning]}

statistic:
  mean: [mean, average, avg]
  median: [median]
  min: [min, minimum, lowest]
  max: [max, maximum, highest]
  deviation: [st dev, std dev, std, sd, standard deviation, deviation, stdev, σ]
  variance: [variance]
  cov: [cov, cv, coefficient of variation, coef of variation]
  total: [total, totals, grand total, subtotal, sum]
  count: [count]

statistic_part:
  tail: {whole: ['value|reading|(?:of|for) .*'], match: [of all], not: [street]}

title:
  survey: {within: [date, survey, inspect, measur], match: [Date of survey], not: [Hall 2]}
  other_date: {whole: ['built|erected|construct\w*|printed|calibrated|contract|next|previous'], match: [printed], not: [surveyed]}
  built: {whole: ['built|erected|construct\w+'], match: [erected], not: [printed]}
  structure: [structure, building, house, block, hall, bridge, park]
  number: ["no"]
  street: {within: ['\b(?:street|st|road|rd)\b'], match: [Mill Rd], not: [Stores]}
  unnamed: {whole: ['(?:sheet|table|page|data|survey)s? ?\(?\d*\)?'], match: [Sheet1], not: [Hall 1]}

record:  # headers of a load record
  site: {within: [site, station, '\bstn', location, place, city, town, gauge, '\bname', '\bid\b'], match: [Station ID], not: [gust]}
  never_negative: {within: [snow, swe, wesd, gust, wind, speed, rain, precip], match: [peak gust], not: [level]}
  wind: {within: [gust, wind], match: [Wind], not: [snow]}
  water: {within: [swe, wesd, water, 'w\.? ?e\b', h2o], match: [SWE], not: [snow depth]}

# ---------------------------------------------------------------- drafts

hint:  # what a header suggests. It chooses among what the column's values allow.
  id: {within: ['\b(?:id|ref|reference|code|no|nr|number|uprn|tag|identifier)\b(?!\.? of)', '#', '(?<!gr)(?<!val)(?<!pa)id$'], match: [RefNo, WATMAINID], not: [Number of spans, Grid]}
  counter: {whole: ['#|no|nr|n|row|item|line|s/n|index|fid|(?:object|row|global|gu|uu) ?id'], match: [OBJECTID, Row], not: [Bridge ID, ID]}
  structure: {within: [structure, building, '\bbldg', house, '\bhall', bridge, '\bsite', asset, '\bblock', 'car ?park', garage, facility, property, school, tower], match: [Bridge ID], not: [Owner]}
  element: {within: [element, member, component, location, joint, '\bbeam', column, '\bslab', truss, girder, '\btie\b', '\bpier', '\bpile$', '\bmark\b', joist, rafter, purlin, '\bbrace', '\bbay\b', '\bzone', position, 'tell.?tale'], match: [Member], not: [Market]}
  place: {whole: ['deck|level|floor|storey|grid|grid ref'], match: [Floor], not: [Floors]}
  judged: {within: [condition, '\bcond\b', rating, '\bgrade\b', score, 'index\b', '\bstate$', '\brag\b', '\beval(?:uation)?$', health, '\b[a-z]ci\b', '\bbhi\b'], match: [Deck rating, FCI], not: [Year evaluated, Statement]}
  condition: {within: [condition, rating], match: [Deck condition], not: [State]}  # those that can mean nothing else
  not_judged: {within: ['(?:steel|concrete|timber|fire|energy|load) (?:grade|rating)', energ, '\bepc\b', 'grade level', 'base year', '\b(?:previous|prior)\b'], match: [Timber grade], not: [Deck rating]}
  built: {within: [built, erected, opened, '(?<!re)construct', commissioned, install, '^(?:year )?complet\w+(?: year)?$', '\bbuild (?:year|date)'], match: [INSTALLATION_DATE], not: [year_reconstructed, Evaluation completed on]}
  date: {within: [date, '\byear', '\byr\b', '\bwhen\b'], match: [Year], not: [Score]}
  inspected: {within: [tested, survey, inspect, evaluat, assess, examin, measured], match: [Last inspection], not: [Year registered]}
  other_date: {within: [regist, updat, modifi, created, edited, export, '\bnext', '\bdue\b', planned, project, acqui, painted, cleaned], match: [YEAR REGISTERED], not: [Date]}
  repair: {within: [rehab, repair, refurb, renovat, overhaul, reconstruct], match: [LAST MAJOR REHAB], not: [Built]}
  mended: {within: [mended, fixed, closed, repaired, resolved, rectified], match: [Date closed], not: [Date]}
  name: {within: ['\bnames?\b', '\btitle'], match: [School Names], not: [WARDNAME]}
  address: {within: [address, street], match: [SITE ADDRESS], not: [Road type]}
  series: {within: ['\bserie'], match: [SERIE], not: [Serial]}
  kind: {within: ['\btype\b', '\bkind\b', category, material, '^construction$'], match: [Design type], not: [Typed]}
  lat: {within: ['^(?:lat|latitude)\b'], match: [Lat], not: [Latest]}
  lon: {within: ['^(?:lon|long|lng|longitude)\b'], match: [Longitude], not: [Longest]}
  defect: {within: [defect, damage, '\bfault', finding, observation, '\bsnag'], match: [Defects], not: [Default]}
  description: {within: [descri, details], match: [Description], not: [Date]}
  severity: {within: [severity, priority], match: [Priority], not: [Date]}
  photo: {within: [photo, picture, image], match: [Photo], not: [Date]}
  recommendation: {within: [recommend], match: [Recommended works], not: [Comment]}
  variable: {within: [parameter, quantity, propert, '^test(?: type)?$', '^measure(?:ment)?$'], match: [Test type], not: [Tested]}
  value: {within: ['^(?:measured )?(?:value|result|reading)'], match: [Result], not: [Replacement value]}
  design: {within: [design, nominal, original, specified, drawing, 'as.built', initial, characteristic], match: [Nominal wall], not: [Wall]}
  cube: {within: ['\bcub(?:es?|ic)\b', '\bf ?cu\b'], match: [Cube strength, fcu], not: [Core strength]}
  cylinder: {within: [cylind, prism], match: [Cylinder strength], not: [Core strength]}
  measured: {within: [measured, actual, remaining, residual, '^sound\b'], match: [Sound width], not: [Width]}
  change: {within: ['\bchange', increment, increase, '\brates?\b', growth, '\bdelta\b', δ, 'since (?:the )?(?:last|prev)', '\bper (?:cycle|visit|day|week|month|year|annum)', '\bthis (?:cycle|visit|period)'], match: [Change in crack width, Settlement since last], not: [Rating, Interchange]}
  total: {within: [cumulative, accumulated, '\btotal\b'], match: [Cumulative change], not: [Change]}
  span: {whole: ['(?:(?:clear|effective|design|beam|joist) )?span(?: length)?'], match: [Span, Clear_span], not: [Spans, Mid-span sag]}
  elements: {whole: ['(?:elements?|members?|components?)(?: list| schedule)?'], match: [Members], not: [Member readings]}
  filler: {whole: ['of|the|at|in|to|on|mean|average|overall|current|total|compressive|mid|ground|line|size|section|ultrasonic|base|outer|outside|shaft|mounting|projected|peak'], match: [of], not: [lifts]}

quantity:  # what is measured, as the labels of built-in variables have it
  thickness: {within: [thick, '\bthk', '\but\b'], match: [UT], not: [But]}
  strength: {within: [strength, '\byield'], match: [Core strength], not: [Length]}
  depth: {within: [depth, '\bfront'], match: [Depth], not: [Width]}
  width: {within: [width, breadth], match: [Breadth], not: [Depth]}
  diameter: {within: ['\bdia(?:m|\b)', ø, '\bo\.?d\b'], match: [Bar dia], not: [Diagonal]}
  cover: {within: ['\bcover(?!ing)'], match: [Cover to rebar], not: [Recovery, Covering]}
  load: {within: ['\bload', '(?<!rein)force', 'moment\b(?! of)', 'wind pressure'], match: [Dead load], not: [Moment of inertia]}
  length: {within: ['(?<!mid-)\bspan', length, height], match: [Span], not: [Mid-span sag]}
  area: {within: ['\barea', windage], match: [Area], not: [Span]}
  modulus: {within: [modulus], match: [Section modulus], not: [Module]}
  content: {within: [content, concentration, 'chlorides?$'], match: [Chlorides], not: [Cover]}
  eccentricity: {within: [eccentric], match: [Eccentricity], not: [Centres]}
  spacing: {within: [spacing, centres], match: [Centres], not: [Spaces]}
  count: {within: [number of], match: [Number of bars], not: [Number]}
  ratio: {within: ['\bratio'], match: [Ratio], not: [Corporation]}

subject:  # a header with one of these is never a variable whose label lacks it: a crack's width is not the section's
  carbonation: {within: [carbonat, phenol], match: [Carbonation depth], not: [Carbon monoxide]}
  chloride: {within: [chlorid], match: [Chloride], not: [Chlorine]}
  snow: {within: [snow], match: [Snow], not: [Now]}
  crack: {within: [crack, 'tell.?tale'], match: [Tell-tales], not: [Rack]}
  loss: {within: ['\bloss', '\bpit(?:s|ting)?\b', '\brust', corrosion, '\brot\b', decay, spall, delaminat], match: [Section loss], not: [Pitch]}
  wear: {within: ['\bwear\b', deteriorat], match: [WEAR_TOT], not: [Wearing surface]}
  coating: {within: [coating, paint, '\bdft', '\bzinc', screed, asphalt], match: [DFT], not: [Coat]}
  potential: {within: ['half.?cell', potential], match: [Half-cell], not: [Cells]}
  deflection: {within: [deflect, '\bsag'], match: [Mid-span sag], not: [Usage]}
  settlement: {within: [settlement], match: [Settlement], not: [Set]}
  tilt: {within: ['\btilt', 'plumb\b'], match: [Out of plumb], not: [Plumbing]}

material:
  concrete: {within: [concrete, '\bcores?\b', '\bcube', '\brc\b', precast], match: [Precast planks], not: [Score]}
  mortar: {within: [mortar], match: [Mortar], not: [Motor]}
  steel: {within: [steel, yield, '\but\b'], match: [Steel], not: [Timber]}
  masonry: {within: [masonry, brickwork], match: [Brickwork strength], not: [Brick strength]}
  brick: {within: ['\bbricks?\b'], match: [Brick strength], not: [Brickwork]}
  timber: {within: [timber, wood], match: [Timber joists], not: [Time]}
  other: {within: [alumin, 'cast.iron', '\b[gf]rp\b', composite], match: [Aluminium], not: [Steel]}  # of which no type is built

member:
  wall: {within: ['\bwall'], match: [Wall], not: [Cornwall]}
  slab: {within: ['\bslab', '\bdeck'], match: [Deck], not: [Lab]}
  bar: {within: ['\b(?:re)?bars?\b', reinforc], match: [Rebar], not: [Barrier]}
  permanent: {within: [permanent, '\bdead', 'self.weight'], match: [Dead load], not: [Live load]}
  variable: {within: [variable, '\blive', imposed], match: [Imposed load], not: [Dead load]}
  effective: {within: [effective], match: [Effective depth], not: [Depth]}
  bearing: {within: [bearing], match: [Bearing width], not: [Width]}
  joint: {within: [joint], match: [Joints], not: [Joist]}
  beam: {within: [beam, girder, joist, rafter, purlin], match: [Joist size], not: [Joint]}
  column: {within: [column, stanchion, strut], match: [Stanchion], not: [Structure]}
  pier: {within: ['\bpier'], match: [Pier], not: [Copier]}
  tie: {within: ['\bties?\b', 'brac(?:e|ing)', chord, truss, hanger], match: [Bottom chord], not: [Tier]}
  pole: {within: ['poles?\b', '\bmasts?\b', '\blight\w* (?:column|standard)', 'street.?light', '\blamp', lantern, luminaire, floodlight], match: [Street lighting columns, Lantern area], not: [Mastic, Lightweight]}
  sign: {within: ['\bsigns?\b', banner], match: [Banner area], not: [Design]}
  storey: {within: ['\bstore?y\b', '\bfloor\b', ceiling], match: [Storey height], not: [Storeys]}
  stirrup: {within: ['(?<!without )stirrup', '(?:shear )links?\b', '\blinks? (?:dia|spac)'], match: [Stirrup diameter], not: [without stirrups]}
  shear: {within: [shear], match: [Shear], not: [Hear]}
  punching: {within: [punch], match: [Punching], not: [Lunch]}
  bending: {within: [bending, moment], match: [Bending], not: [Ending]}
  surface: {within: [surface], match: [Surface], not: [Face]}
