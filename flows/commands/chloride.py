"""`reliab fit-chloride`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reliab_tasks.errors import InputError

from ..console import console, counted, print_table, printable, shown
from .lab import Decimal, Encoding

if TYPE_CHECKING:
    import pandas as pd


class ContentUnit(StrEnum):
    cement = "cement"
    concrete = "concrete"
    ppm = "ppm"
    kg_m3 = "kg/m3"
    lb_yd3 = "lb/yd3"


_CONCRETE_DENSITY = 2300.0
_KG_PER_M3 = {"concrete": _CONCRETE_DENSITY / 100, "ppm": _CONCRETE_DENSITY / 1e6, "kg/m3": 1.0, "lb/yd3": 0.593276}
_MOST_LIKELY = 20.0  # % of cement; the saltiest marine concrete holds about half of it


def fit_chloride(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Slices: ids, date, core, depth and chloride.")],
    unit: Annotated[
        ContentUnit, typer.Option(help="Of the contents: % of the cement, % or ppm of the concrete, or by volume.")
    ],
    cement: Annotated[
        float | None, typer.Option(min=100, max=1000, metavar="KG/M3", help="The cement content, for any other unit.")
    ] = None,
    background: Annotated[
        float | None, typer.Option(min=0, help="Chloride in the mix, in the same unit. Default: 0.05% of the cement.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The survey table. Default: FILE-surveys.csv, beside it.")
    ] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Fit chloride profiles, and write them as surveys for the built-in type `chloride`."""
    from reliab_tasks.ingest.sheets.log import Log
    from reliab_tasks.ingest.sheets.sources import Sources
    from reliab_tasks.ingest.tables.slices import read_slices
    from reliab_tasks.model.problem import built_in
    from reliab_tasks.model.reading import Reading
    from reliab_tasks.model.validation import parse_settings

    if unit != "cement" and cement is None:
        raise InputError(f"--unit {unit} needs --cement, the kilograms of cement in a cubic metre.")
    source = Path(str(file).partition("#")[0]) if not file.exists() else file
    out = out or source.with_name(f"{source.stem}-surveys.csv")
    if out.suffix.lower() != ".csv" or (out.exists() and source.exists() and out.samefile(source)):
        raise InputError("--out names a .csv file, and not the table of slices itself.")
    sources = Sources(Path(), parse_settings(Reading, decimal=decimal, encoding=encoding), Log())
    slices = read_slices(sources, str(file))
    factor = 100 * _KG_PER_M3[unit] / cement if cement and unit != "cement" else 1.0
    slices["chloride"] *= factor
    if (most := slices["chloride"].max()) > _MOST_LIKELY:
        raise InputError(f"a content comes to {most:.3g}% of the cement. Check --unit and the cells.", file)
    base = built_in("chloride")["variables"]["C0"]["mean"] if background is None else background * factor
    cores = _fitted(slices, base)

    written = slices.attrs.get("unit")
    console.print(f"Contents{f' headed {printable(written)!r}' if written else ''} are read as --unit {unit}.")
    _print_cores(cores)
    for name, line, _, _, reason, *_ in sources.log.rejected:
        console.print(printable(f"Rejected: {name}, line {line}: {reason}"))
    for name, at, _, text, *_ in sources.log.notices:
        console.print(printable(f"{name}{f', line {at}' if at else ''}: {text}"))
    cores = cores.dropna(subset="front")
    if cores.empty:
        raise InputError("no core has slices at three depths, so nothing is written.", file)
    _write_surveys(out, cores if background is None else cores.assign(C0=base))
    console.print(f"Wrote {counted(len(cores), 'core')} to {out.absolute()}. Add it to inputs.surveys.")
    console.print("Surveys should read `cover` too.")


def _fitted(slices: "pd.DataFrame", background: float) -> "pd.DataFrame":
    import numpy as np

    from reliab_tasks.ingest.tables.slices import CORE_KEYS
    from reliab_tasks.uncertainty.chloride import fit_profiles

    core = slices.groupby(CORE_KEYS, sort=False).ngroup().to_numpy()
    fits = fit_profiles(core, slices["depth"].to_numpy(), slices["chloride"].to_numpy(), background)
    remark = np.select(
        [np.isnan(fits.front), fits.is_flat, fits.is_deepened],
        ["NOT FITTED: fewer than three depths", "flat: the front is at least this deep", "deepened to meet a slice"],
        "",
    )
    cores = slices.drop_duplicates(CORE_KEYS)[CORE_KEYS]
    return cores.assign(
        date=cores["date"].dt.strftime("%Y-%m-%d"),
        front=fits.front,
        Cs=fits.surface,
        slices=fits.slices,
        misfit=fits.misfit,
        remark=remark,
    )


def _print_cores(cores: "pd.DataFrame") -> None:
    headers = ["Structure", "Element", "Date", "Core", "front, mm", "Cs, %", "Slices", "Misfit, %", ""]
    rows = [
        [*keys, shown(front, ".1f"), shown(surface), slices, shown(misfit), remark]
        for *keys, front, surface, slices, misfit, remark in cores.itertuples(index=False)
    ]
    print_table(headers, rows, left=(0, 1, 2, 3, 8))


def _write_surveys(path: Path, cores: "pd.DataFrame") -> None:
    import pyarrow as pa

    from reliab_tasks.report.tables import as_text, csv_rows

    keys = [key for key in ("structure_id", "element_id", "date") if (cores[key] != "").any()]
    variables = [name for name in ("front", "Cs", "C0") if name in cores]
    rows = cores.melt(keys, variables, ignore_index=False).sort_index(kind="stable")
    # Cs is lognormal, so a core with no chloride at all still needs a trace of it.
    rows["value"] = rows["value"].round(4).mask((rows["variable"] == "Cs") & (rows["value"] < 1e-3), 1e-3)
    rows["unit"] = (rows["variable"] == "front").map({True: "mm", False: "%"})
    columns = [pa.array(rows[name].tolist()) for name in rows]
    body = csv_rows([as_text(column) for column in columns], [column.type for column in columns])
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes((",".join(rows.columns) + "\n").encode("utf-8-sig") + bytes(body))
