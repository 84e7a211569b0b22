"""A concrete's strength that was found on cubes. The formulas take that of a cylinder, which is less."""

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...messages import message
from ..files.table import FileColumn
from ..sheets.ledger import names_header
from ..words import words
from .quantities import Quantities
from .rows import Rows

CYLINDER_OVER_CUBE = 0.8  # as in the classes C20/25 and C40/50


def to_cylinders(
    rows: Rows, position: int, names: FileColumn | None, quantities: Quantities, quantity: Ints, live: Bools
) -> Floats | float:
    """What each cell is multiplied by. A cube is known by its header, its name in a long table, or the config."""
    is_concrete = [own.variable is not None and own.variable.material == "concrete" for own in quantities.all]
    if not any(is_concrete):
        return 1.0

    def is_of_cubes(text: str) -> bool:
        return words("hint.cube").fit(text) or any(names_header(listed, text) for listed in rows.reading.cubes)

    header = rows.header(position)
    is_cube = np.full(len(live), is_of_cubes(header))
    if names is not None:
        is_cube |= names.where(is_of_cubes, live)
    if not is_cube.any():
        return 1.0
    is_cube &= live & (quantities.column([*map(float, is_concrete)], quantity) == 1)
    if is_cube.any():
        text = message(
            'Strengths of cubes under "{header}" are multiplied by {factor:g}, to give those of cylinders.',
            header=header,
            factor=CYLINDER_OVER_CUBE,
        )
        rows.log.note(rows.table.file, rows.table.header_line, text)
    return np.where(is_cube, CYLINDER_OVER_CUBE, 1.0)
