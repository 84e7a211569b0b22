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
    concretes = np.flatnonzero([bool(own.variable and own.variable.material == "concrete") for own in quantities.all])
    if not len(concretes):
        return 1.0

    def is_of_cubes(text: str) -> bool:
        return words("hint.cube").fit(text) or any(names_header(listed, text) for listed in rows.reading.cubes)

    header = rows.header(position)
    is_cube = np.full(len(live), is_of_cubes(header))
    if names is not None:
        is_cube |= names.where(is_of_cubes, live)
    is_cube &= live & np.isin(quantity, concretes)
    if not is_cube.any():
        return 1.0
    text = message(
        'Strengths of cubes under "{header}" are multiplied by {factor:g}, to give those of cylinders.',
        header=header,
        factor=CYLINDER_OVER_CUBE,
    )
    rows.log.note(rows.table.file, rows.table.header_line, text)
    return np.where(is_cube, CYLINDER_OVER_CUBE, 1.0)
