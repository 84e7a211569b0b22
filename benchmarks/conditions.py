"""Forecasts of recorded conditions against what was later recorded, on public data; and their cost at national scale.

python benchmarks/conditions.py [--ontario CSV] [--moscow CSV] [--nbi TXT TXT [TXT ...]] [--pace P] [--bridges 620000]
"""

import argparse
import resource
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from reliab_tasks.life.ratings.fit import forecast_records
from reliab_tasks.life.ratings.history import Elements, Records
from reliab_tasks.life.scores import auc

NBI_ITEMS = "DECK_COND_058", "SUPERSTRUCTURE_COND_059", "SUBSTRUCTURE_COND_060", "CULVERT_COND_062"
STARTER_PACE = 0.25  # as in configs/starter/nbi.yaml


def records_of(ids, series, built, year, damage, repaired=-np.inf, step=0.0):
    """`damage` is (elements, dates), and NaN where there is no record."""
    key = pd.util.hash_array(np.asarray(ids))
    elements = Elements(key, pd.factorize(series, sort=True)[0], np.asarray(built, float))
    seen = np.isfinite(damage)
    year, repaired = (np.broadcast_to(values, damage.shape)[seen].astype(float) for values in (year, repaired))
    return Records(elements, step, np.nonzero(seen)[0], year, damage[seen], repaired)


def judge(label, records, year, found, baseline, threshold, span):
    """`found` is NaN for the elements that are not scored. The interval score is the width, plus 40 times a miss."""
    fitted = forecast_records(records, np.nanmax(records.year), threshold=threshold)
    band, chance, year = np.empty((3, len(found))), np.empty(len(found)), np.broadcast_to(year, len(found))
    for forecast in fitted.forecasts:
        at = np.nan_to_num(year[forecast.element])
        band[:, forecast.element], chance[forecast.element] = forecast.band(at), forecast.chance(threshold, at)
    scored = np.isfinite(found + baseline)
    (better, median, worse), found, baseline, chance = band[:, scored], found[scored], baseline[scored], chance[scored]
    misses = np.maximum([found - worse, better - found], 0)
    at_risk, reached = baseline < threshold - 1e-9, found >= threshold - 1e-9
    ranked = [auc(risk[at_risk], reached[at_risk], np.ones((1, at_risk.sum())))[0] for risk in (chance, baseline)]
    print(
        f"{label}: {len(found):,} forecasts by {fitted.choice.law}; "
        f"error {np.abs(median - found).mean() / np.abs(baseline - found).mean():.2f} of the baseline's; "
        f"{np.mean(misses[0] > 1e-9):.1%} worse than the interval, {np.mean(misses[1] > 1e-9):.1%} better; "
        f"interval score {span * np.mean(worse - better + 40 * misses.sum(axis=0)):.1f}; "
        f"deficient {chance[at_risk].mean():.1%} said, {reached[at_risk].mean():.1%} found; "
        f"AUC {ranked[0]:.3f}, the baseline's {ranked[1]:.3f}"
    )
    return pd.DataFrame({"before": baseline, "said": chance, "found": reached})[at_risk]


def ontario(path, cutoff=2014, ahead=6):
    """Six years on, for those read in the last two years before the cutoff and not repaired since."""
    table, years = pd.read_csv(path, na_values="NULL"), np.arange(2000, 2021)
    built, index = table["YEAR BUILT"].to_numpy(float), table[years.astype(str)].to_numpy(float)
    damage = np.where((index > 0) & (years > built[:, None]), 1 - index / 100, np.nan)
    mended = table[["LAST MAJOR REHAB", "LAST MINOR REHAB"]].to_numpy(float)
    known, row = np.where(years <= cutoff, damage, np.nan), np.arange(len(table))
    last = len(years) - 1 - np.isfinite(known)[:, ::-1].argmax(axis=1)
    since = years - years[last, None]
    path = pd.DataFrame(np.where((since >= 0) & (since <= ahead), damage, np.nan)).ffill(axis=1)
    unrepaired = ~(path.diff(axis=1) < -0.03 - 1e-9).any(axis=1).to_numpy()
    unrepaired &= ~((mended > years[last, None]) & (mended <= years[last, None] + ahead)).any(axis=1)
    found = np.where(unrepaired & (years[last] >= cutoff - 1), damage[row, np.minimum(last + ahead, 20)], np.nan)
    counted = (mended[:, :, None] <= years) & (mended > built[:, None])[:, :, None]
    repaired = np.where(counted, mended[:, :, None], -np.inf).max(axis=1)
    series = table["CATEGORY"] + ", " + table["MATERIAL 1"]
    records = records_of(table.iloc[:, 0], series, built, years + 0.5, known, repaired)
    judge(f"Ontario to {cutoff}", records, years[last] + ahead + 0.5, found, known[row, last], 0.4, 100)


def moscow(path):
    """Hides every fifth house. The baseline is wear in proportion to age."""
    table = pd.read_csv(path, dtype=str)
    built, wear = (pd.to_numeric(table[name].str.rstrip("%"), errors="coerce") for name in ("YEAR", "WEAR_TOT"))
    usable = built.between(1814, 2013) & (wear > 0)
    table, built, wear = table[usable], built[usable].to_numpy(), np.minimum(wear[usable].to_numpy() / 100, 1)
    hidden = np.arange(len(table)) % 5 == 0
    shown = np.where(hidden, np.nan, wear)
    records = records_of(table["HOUSE_ID"], table["WALL_MAT"].str.lower(), built, 2014.2, shown[:, None])
    baseline = np.nanmedian(shown / (2014 - built)) * (2014 - built)
    judge("Moscow", records, 2014.2, np.where(hidden, wear, np.nan), baseline, 0.6, 100)


def nbi(paths, pace):
    """Forecasts the last edition from the others, and from the one before it alone. Gains of two points are repairs."""
    editions = []
    for path in paths:
        table = pd.read_csv(path, dtype=str, encoding="latin1", on_bad_lines="skip", quoting=3)
        table = table[table["RECORD_TYPE_005A"] == "1"]
        table.index = table["STRUCTURE_NUMBER_008"].str.strip()
        editions.append(table[~table.index.duplicated()])
    editions = [table.reindex(editions[-2].index) for table in editions]

    def numbers(name):
        return np.column_stack([pd.to_numeric(table[name], errors="coerce") for table in editions])

    date, built, rebuilt = numbers("DATE_OF_INSPECT_090"), numbers("YEAR_BUILT_027"), numbers("YEAR_RECONSTRUCTED_106")
    year = 2000 + date % 100 + (date // 100 - 0.5) / 12
    year = np.where(np.abs(year - np.nanmedian(year, axis=0)) < 2.5, year, np.nanmedian(year, axis=0))
    series, repaired = editions[-2]["STRUCTURE_KIND_043A"], np.where(rebuilt > 0, rebuilt, -np.inf)
    for first in sorted({0, len(paths) - 2}):
        known = len(paths) - 1 - first
        cases = []
        for item in NBI_ITEMS:
            damage = np.where(built == built[:, [-2]], 1 - numbers(item) / 9, np.nan)
            unrepaired = (damage[:, -1] - damage[:, -2] > -1.5 / 9) & (repaired[:, -1] == repaired[:, -2])
            seen = year[:, first:-1], damage[:, first:-1], repaired[:, first:-1]
            records = replace(records_of(series.index, series, built[:, -2], *seen, step=1 / 9), pace=pace)
            found = np.where(unrepaired, damage[:, -1], np.nan)
            cases.append(judge(f"{item}, {known} known", records, year[:, -1], found, damage[:, -2], 5 / 9, 9))
        for before, own in pd.concat(cases).groupby("before"):
            shares = f"{own['said'].mean():.2%} said to turn poor, {own['found'].mean():.2%} found"
            print(f"  {known} known, rated {9 * (1 - before):.0f}: {len(own):,} parts; {shares}")


def national(count):
    """Synthetic: four ratings of each bridge in three editions, forecast at five horizons."""
    rng, start = np.random.default_rng(0), time.process_time()
    built, year = rng.integers(1920, 2005, count), np.array([2007, 2017, 2022]) + rng.random((count, 3))

    def one_condition():
        falls = rng.poisson(0.05 * np.diff(year, prepend=built[:, None], axis=1)).cumsum(axis=1)
        series = rng.integers(0, 30, count)
        records = records_of(np.arange(count), series, built, year, np.minimum(falls / 9, 1), step=1 / 9)
        for forecast in forecast_records(records, 2026, threshold=5 / 9).forecasts:
            forecast.year_reached(5 / 9)
            for ahead in (0, 5, 10, 20, 50):
                forecast.band(2026 + ahead), forecast.chance(5 / 9, 2026 + ahead)

    for _ in NBI_ITEMS:
        one_condition()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{count:,} bridges, four conditions: {time.process_time() - start:.0f} s of CPU, {megabytes:.0f} MB at most")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ontario")
    parser.add_argument("--moscow")
    parser.add_argument("--nbi", nargs="+", help="editions of one state, oldest first")
    parser.add_argument("--pace", type=float, default=STARTER_PACE, help="of the NBI ratings")
    parser.add_argument("--bridges", type=int)
    given = parser.parse_args()
    if given.ontario:
        for cutoff in (2014, 2010):
            ontario(given.ontario, cutoff)
    if given.moscow:
        moscow(given.moscow)
    if given.nbi:
        nbi(given.nbi, given.pace)
    if given.bridges:
        national(given.bridges)
