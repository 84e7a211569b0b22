"""Some of an estate's structures, as an estate of their own."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Bools, Ints
from .cohorts import Estate
from .ensembles import Ensembles
from .timeline import Timeline


@dataclass(frozen=True)
class Part:
    """`estate` numbers its structures and elements from 0. `structure` and `element` are their numbers in `whole`."""

    whole: Estate
    estate: Estate
    structure: Ints
    element: Ints

    @classmethod
    def of(cls, whole: Estate, wanted: Bools) -> "Part":
        inputs, basis = whole.inputs, whole.basis
        chosen = {"structure": wanted, "element": wanted[inputs.elements["structure"].to_numpy()]}
        structure, element = np.flatnonzero(wanted), np.flatnonzero(chosen["element"])
        if wanted.all():
            return cls(whole, whole, structure, element)
        numbers = {key: mask.cumsum() - 1 for key, mask in chosen.items()}

        def own(table: pd.DataFrame) -> pd.DataFrame:
            keys = [key for key in chosen if key in table]
            rows = table[chosen[keys[0]][table[keys[0]].to_numpy(np.int64)]].reset_index(drop=True)
            return rows.assign(**{key: numbers[key][rows[key].to_numpy(np.int64)] for key in keys})

        tables = ("structures", "elements", "design_values", "events")
        inputs = replace(inputs, **{name: own(getattr(inputs, name)) for name in tables})
        members = {
            kind: numbers["element"][all_of[chosen["element"][all_of]]] for kind, all_of in basis.members.items()
        }
        estate = replace(
            whole,
            inputs=inputs,
            basis=replace(basis, members=members, own=own(basis.own), notes=own(basis.notes)),
            timeline=Timeline.of(inputs, whole.as_of),
            ensembles=Ensembles(own(whole.ensembles.members), own(whole.ensembles.surveys)),
            target=whole.target[element],
            notes=own(whole.notes),
        )
        return cls(whole, estate, structure, element)

    def in_whole(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table of the part's results, with the numbers of the whole."""
        if self.estate is self.whole:
            return table
        numbers = {"structure": self.structure, "element": self.element, "weakest_element": self.element}
        return table.assign(
            **{
                key: pd.array(numbers[key], table[key].dtype).take(table[key].fillna(-1), allow_fill=True)
                for key in numbers
                if key in table
            }
        )
