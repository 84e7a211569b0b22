"""Limits on input, set well above real use. Past one, the input is refused at once."""

MEGABYTE = 2**20

TABLE_BYTES = 300 * MEGABYTE
UNPACKED_BYTES = 300 * MEGABYTE
WORKBOOK_CELLS = 8_000_000
TABLE_CELLS = 50_000_000
TABLE_COLUMNS = 1_000
PREAMBLE_LINES = 1_000
CONFIG_BYTES = 1 * MEGABYTE
CONFIG_DEPTH = 30
CONFIG_VALUES = 100_000  # counted with YAML aliases expanded
FORMULA_LENGTH = 10_000
FORMULA_DEPTH = 150
FORMULA_STEPS = 5_000
VARIABLES = 120
PICTURE_BYTES = 40 * MEGABYTE
PICTURE_PIXELS = 40_000_000  # as unpacked, which for a JPEG is a fraction
WORD_TEMPLATE_BYTES = 10 * MEGABYTE  # unpacked; it is repeated in every document
LOGO_BYTES = MEGABYTE // 2  # it is repeated in every page
