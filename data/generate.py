"""Writes the demo's synthetic tables beside this file.  python data/generate.py"""

from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image, ImageDraw

rng = np.random.default_rng(2024)
# Series: number of buildings, first and last year built, mean force on a joint in kN.
SERIES = {
    "1-464": (20, 1961, 1972, 760),
    "1-335": (15, 1963, 1975, 735),
    "II-49": (13, 1968, 1982, 770),
    "90": (9, 1976, 1991, 720),
    "121": (3, 1984, 1994, 700),
}
SITES = {"Valley": (0.55, 0.22), "Hill": (0.75, 0.27)}
UNSURVEYED = {"011", "027", "041", "059", "060"}
# Share of strength lost by 2024 in the worn ones, by the part that suffers.
WORN = {
    "004": ("J", 0.42),
    "009": ("R", 0.33),
    "016": ("J", 0.35),
    "023": ("S", 0.25),
    "030": ("J", 0.28),
    "038": ("S", 0.17),
    "007": ("J", 0.27),
    "033": ("R", 0.15),
    "045": ("J", 0.24),
    "052": ("S", 0.21),
}
FAILURE_COST = {"1-464": 6_000_000, "1-335": 6_000_000, "II-49": 15_000_000, "90": 12_000_000, "121": 12_000_000}
EVENTS = [
    ("014", "R1", "2016-08-01", "replacement", None, None, None),
    ("021", "S1", "2015-06-15", "repair", None, None, None),
    ("033", "R1", "2025-05-12", "strengthening", 1.25, None, None),
    ("045", "J1", "2025-08-20", "proof_load", None, None, 1000),
    ("035", "J1", "2031-01-01", "load_change", 1.25, None, None),
    ("026", "R1", "2032-06-01", "load_change", None, "g", 1.5),  # a planted roof
    ("002", "R1", "2032-06-01", "load_change", None, "g", 0.15),  # solar panels
]
DEFECTS = [
    ("004", "J1", "2024-09-30", "Vertical crack under the slab bearing, 2 mm wide", "serious", "crack.png", None),
    ("023", "S1", "2024-09-30", "Cover has spalled, and two bars are bare", "serious", None, None),
    ("012", None, "2024-09-30", "Sealant is missing between facade panels", "minor", None, None),
    ("021", "S1", "2013-09-30", "Water runs through the slab from a leaking drain", "serious", None, "2015-06-15"),
]
# Tell-tales, each with its crack's first width, its growth in a year, and its swing from mean to winter, in mm.
CRACKS = {"019": (1.2, 0.7, 0), "029": (0.9, 0, 0.3), "048": (0.5, 0, 0)}
GAUGE_ERROR = 0.03  # mm


def readings(mean: float, cov: float, count: int) -> list[float]:
    return list(mean * np.exp(rng.normal(-(cov**2) / 2, cov, count)))


def survey(part: str, left: float, build: float, year: int) -> dict[tuple[str, str], list[float]]:
    """`left` is the share of strength left, and `build` the quality of the workmanship."""
    if part == "S":
        return {("capacity_ratio", ""): readings(left * build, 0.03, 4)}
    if part == "R":
        return {("W", "cm3"): readings(953 * left, 0.025, 4)}
    wall = 17 * left * build
    values = {("Rbp", "MPa"): readings(14.5 * left * build, 0.09, 4), ("tm", "mm"): readings(20 / build**2, 0.18, 5)}
    if year > 2020 and rng.random() < 0.15:
        return values | {("rebound", ""): list((np.array(readings(wall, 0.09, 10)) + 9) / 0.85)}
    return values | {("Rbw", "MPa"): readings(wall, 0.09, int(rng.choice([2, 6, 6, 6, 8, 8])))}


def estate() -> dict[str, list[dict[str, object]]]:
    tables = defaultdict(list)
    for place, (series, (count, first, last, force)) in enumerate(SERIES.items()):
        for _ in range(count):
            name, built = f"{len(tables['structures']) + 1:03d}", int(rng.integers(first, last + 1))
            lat, lon = 56.0 + 0.006 * (place % 2) + rng.normal(0, 0.002), 40.0 + 0.009 * place + rng.normal(0, 0.003)
            about = {"name": f"Block {int(name)}", "address": f"Quarter {place + 1}", "series": series, "built": built}
            about |= {"lat": round(lat, 5), "lon": round(lon, 5), "site": "Hill" if place % 2 else "Valley"}
            tables["structures"].append({"structure_id": name} | about)
            build, years = rng.normal(1, 0.015), [2013, 2024] if rng.random() < 0.7 else [2024]
            days = {year: date(year, 4, 15) + timedelta(int(rng.integers(0, 170))) for year in years}
            for element, kind in (
                ("J1", "joint"),
                ("J2", "joint"),
                ("S1", "slab"),
                ("S2", "slab"),
                ("R1", "roof_beam"),
            ):
                own = {"structure_id": name, "element_id": element}
                load = round(force * rng.uniform(0.88, 1.0)) if kind == "joint" else None
                tables["elements"].append(own | {"type": kind, "N": load})
                part, loss = WORN.get(name, ("", 0))
                loss = (
                    loss * (1 if element[1] == "1" else 0.7) if part == element[0] else 0.015 + rng.exponential(0.032)
                )
                for year in [] if name in UNSURVEYED else years:
                    left = np.sqrt(1 - (1 - (1 - loss) ** 2) * (year - built) / (2024 - built))
                    for (variable, unit), values in survey(element[0], left, build, year).items():
                        row = own | {"date": days[year], "variable": variable}
                        tables[f"surveys/{year}"] += [
                            row | {"value": float(f"{value:.3g}"), "unit": unit} for value in values
                        ]
    return tables


def inspections(structures: pd.DataFrame, surveys: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The slabs' soffits look about as their capacity was found to be."""
    ids = ["structure_id", "element_id", "date"]
    slabs = surveys[surveys["variable"] == "capacity_ratio"].groupby(ids)["value"]
    grades = pd.cut(slabs.mean(), [0, 0.7, 0.82, 0.9, 2], labels=["bad", "poor", "fair", "good"]).rename("soffit")
    structures["failure_cost"] = structures["series"].map(FAILURE_COST)
    return {
        "grades": grades.reset_index(),
        "events": pd.DataFrame(EVENTS, columns=[*ids, "event", "factor", "variable", "value"]),
        "defects": pd.DataFrame(DEFECTS, columns=[*ids, "description", "severity", "photo", "mended"]),
    }


def tell_tales() -> pd.DataFrame:
    """Two years of monthly readings: one crack grows, one opens each winter and closes again, and one is still."""
    errors = np.random.default_rng(2025)  # its own, so that the other tables do not depend on these
    days = [date(year, month, 15) for year in (2024, 2025) for month in range(1, 13)]
    years = np.arange(len(days)) / 12
    parts = []
    for name, (first, growth, swing) in CRACKS.items():
        widths = first + growth * years + swing * np.cos(2 * np.pi * years) + errors.normal(0, GAUGE_ERROR, len(days))
        parts.append(
            pd.DataFrame({"structure_id": name, "element_id": "T1", "date": days, "crack (mm)": widths.round(2)})
        )
    return pd.concat(parts)


def crack() -> Image.Image:
    """A drawing that stands for a photograph."""
    picture = Image.new("L", (320, 200), 190)
    pen, wander = ImageDraw.Draw(picture), np.cumsum(rng.normal(2, 6, 21))
    pen.rectangle((0, 40, 320, 52), fill=150)
    pen.line([(130 + x, 52 + 7.5 * step) for step, x in enumerate(wander)], fill=30, width=3)
    pen.text((8, 8), "SYNTHETIC PICTURE", fill=30)
    return picture


def laboratory() -> dict[str, pd.DataFrame]:
    wall, bed = rng.uniform(11, 26, 48), rng.uniform(10, 32, 48)
    calculated = 113.4 * wall * 0.978 * (1 - (2 - bed / 160) * (bed / 160) / (1 + 40 / (1.765 * wall)))
    tests = {"laboratory": np.repeat(["A", "B", "C"], 16), "Rbw": wall.round(1), "tm": bed.round(0).astype(int)}
    tests |= {
        "N_calc": calculated.round().astype(int),
        "N_test": (calculated * readings(1.05, 0.09, 48)).round().astype(int),
    }
    rebound = rng.uniform(18, 42, 30)
    cores = {"rebound": rebound.round(1), "core_strength": (0.85 * rebound - 9 + rng.normal(0, 1.1, 30)).round(1)}
    snow = [
        {"site": site, "year": year, "load": round(max(rng.gumbel(loc, scale), 0) * (rng.random() > 0.04), 2)}
        for site, (loc, scale) in SITES.items()
        for year in range(1975, 2025)
    ]
    return {"joint_tests": pd.DataFrame(tests), "rebound_cores": pd.DataFrame(cores), "snow": pd.DataFrame(snow)}


if __name__ == "__main__":
    folder = Path(__file__).parent
    tables = {name: pd.DataFrame(rows) for name, rows in estate().items()} | laboratory()
    tables |= inspections(tables["structures"], pd.concat([tables["surveys/2013"], tables["surveys/2024"]]))
    tables["tell_tales"] = tell_tales()
    walls = tables["tell_tales"][["structure_id", "element_id"]].drop_duplicates().assign(type="cracked_wall")
    tables["elements"] = pd.concat([tables["elements"], walls]).sort_values("structure_id", kind="stable")
    for name, table in tables.items():
        (folder / name).parent.mkdir(exist_ok=True)
        table.astype({"N": "Int64"} if name == "elements" else {}).to_csv(folder / f"{name}.csv", index=False)
    crack().save(folder / "crack.png", optimize=True)
