"""The repair plan against "worst first", on synthetic estates of corroding ties whose truth is known.

python benchmarks/repair_plan.py            what each way of choosing truly gains
python benchmarks/repair_plan.py --life     the answers on a required life against the truth
python benchmarks/repair_plan.py --speed    the plan's time against the assessment's, for 100,000 elements
python benchmarks/repair_plan.py --memory   the plan's memory, for 1,000 actions on each of one structure's 60 joints
"""

import json
import sys
import tempfile
import time
import tracemalloc
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
from estate import write_estate

from reliab_flows import pipeline
from reliab_flows.request import Request
from reliab_flows.runners import Runner
from reliab_tasks import assess, assessing
from reliab_tasks.assessment.outlook.required_life import life_chances
from reliab_tasks.assessment.plans import make
from reliab_tasks.assessment.plans.repairs.choice import choose

AS_OF, YEARS, DISCOUNT, LIFE = date(2026, 1, 1), 30, 0.03, 15
STRUCTURES, SEEDS, BUDGETS = 400, (1, 2, 3), (100_000, 300_000, 1_000_000)
ACTIONS = {"plate": {"cost": 4000, "factor": 1.2}, "jacket": {"cost": 12_000, "factor": 1.6}}
TIE = {"model": "steel_corrosion", "variables": {"G": {"mean": 150}, "Q": {"mean": 100, "period": 50}}}


class Ties:
    """One tie a structure. A third rust steadily, a third once their paint fails, and a third ever more slowly."""

    def __init__(self, seed: int, equal_costs: bool) -> None:
        self.rng = rng = np.random.default_rng(seed)
        self.built, self.kind = rng.integers(1960, 2005, STRUCTURES), np.arange(STRUCTURES) % 3
        self.new, self.onset = rng.normal(12, 0.25, STRUCTURES), rng.uniform(20, 70, STRUCTURES) * (self.kind == 1)
        self.rate = np.array([0.035, 0.1, 0.1])[self.kind] * rng.lognormal(0, 0.5, STRUCTURES)
        self.loss = np.round(10 ** (6.25 + (not equal_costs) * rng.uniform(-1, 1, STRUCTURES)))

    def thickness(self, year: np.ndarray | float) -> np.ndarray:
        age = np.maximum(year - self.built - self.onset, 0)
        return np.maximum(self.new - self.rate * age ** np.where(self.kind == 2, 0.5, 1), 2)

    def write(self, folder: Path) -> None:
        ids = pd.DataFrame({"structure_id": [f"T{n}" for n in range(STRUCTURES)], "element_id": "E"})
        last, surveys = self.rng.integers(2016, 2026, STRUCTURES), []
        for year in (last - 8, last) * 4:
            value = self.thickness(year + 0.5) * self.rng.normal(1, 0.04, STRUCTURES)
            surveys.append(ids.assign(date=[f"{own}-07-01" for own in year], variable="t", value=value.round(2)))
        register = ids[["structure_id"]].assign(built=self.built, series=self.kind, failure_cost=self.loss)
        register.to_csv(folder / "structures.csv", index=False)
        ids.assign(type="tie").to_csv(folder / "elements.csv", index=False)
        pd.concat(surveys).to_csv(folder / "surveys.csv", index=False)

    def risk(self, factor: np.ndarray | float, wait: np.ndarray | float) -> np.ndarray:
        discount = (1 + DISCOUNT) ** -(np.arange(YEARS) + 0.5)
        return self.loss * (discount @ np.diff(self.failed(factor, wait), axis=0, prepend=0))

    def failed(self, factor: np.ndarray | float, wait: np.ndarray | float) -> np.ndarray:
        """The true chance by each year's end: the yearly chances of standing, multiplied, over all that persists."""
        (z, weight), (few, light) = map(np.polynomial.hermite_e.hermegauss, (20, 6))
        material, section, dead = (own.ravel()[:, None] for own in np.meshgrid(z, few, few, indexing="ij"))
        weight = np.einsum("i,j,k->ijk", weight, light, light).ravel()
        variance, scale = np.log1p(0.08**2) + np.log1p(0.05**2), 25 * 6**0.5 / np.pi
        per_mm = 56 * np.exp(variance**0.5 * material - variance / 2) * (1 + 0.04 * section)
        load = 150 * (1 + 0.1 * dead) + 100 - scale * (np.euler_gamma + np.log(50))
        hazard, failed = 0, []
        for year in np.arange(YEARS) + 0.5:
            resistance = per_mm * self.thickness(AS_OF.year + year) * np.where(year > wait, factor, 1)
            hazard = hazard + np.exp((load - resistance) / scale)
            failed.append(weight @ -np.expm1(-hazard) / weight.sum())
        return np.array(failed)


def run(folder: Path, budget: float) -> dict[str, pd.DataFrame]:
    config = {"inputs": {name: f"{name}.csv" for name in ("structures", "elements", "surveys")}}
    config |= {
        "repair_plan": {"aim": "money", "budget": budget, "years": YEARS, "discount": DISCOUNT},
        "required_life": LIFE,
    }
    (folder / "p.yaml").write_text(json.dumps(config | {"element_types": {"tie": TIE | {"repairs": ACTIONS}}}))
    pipeline.assess(Request.of(folder / "p.yaml", folder / "out", as_of=AS_OF, pages="0"), Runner())
    tables = {
        name: pd.read_csv(folder / f"out/tables/{name}.csv") for name in ("structures", "elements", "repair_plan")
    }
    return {name: own.set_index(own["structure_id"].str[1:].astype(int)) for name, own in tables.items()}


def gains(ties: Ties, folder: Path) -> list[dict[str, float]]:
    """Risk removed less discounted cost, as a share of what a choice made with the truth in hand would gain."""
    ties.write(folder)
    unrepaired, waits, found = ties.risk(1, 0), (0, 3, 6, 10, 15, 20, 25), []
    worth = {
        name: np.array([unrepaired - ties.risk(a["factor"], w) - a["cost"] / (1 + DISCOUNT) ** w for w in waits])
        for name, a in ACTIONS.items()
    }
    best = np.column_stack([own.max(axis=0) for own in worth.values()]).ravel()
    group, cost = np.repeat(np.arange(STRUCTURES), 2), np.tile([a["cost"] for a in ACTIONS.values()], STRUCTURES)
    for budget in BUDGETS:
        tables = run(folder, budget)
        plan = tables["repair_plan"].query("funded").reindex(range(STRUCTURES))
        wait = (plan["year"] - AS_OF.year).fillna(0).to_numpy()
        factor = plan["action"].map({name: a["factor"] for name, a in ACTIONS.items()}).fillna(1).to_numpy()
        own = {"plan": (unrepaired - ties.risk(factor, wait)).sum() - (plan["cost"] / (1 + DISCOUNT) ** wait).sum()}
        # Down the ranking, now, with one action for all, while the money lasts and the target is at most 10 years away.
        due = tables["structures"].query("years_to_target <= 10").sort_values("rank").index
        own |= {f"worst first, {n}": worth[n][0, due[: budget // a["cost"]]].sum() for n, a in ACTIONS.items()}
        ideal = best[choose(group, cost.astype(float), best, budget)[0]].sum()
        found.append({"budget": budget} | {name: gain / ideal for name, gain in own.items()})
    return found


def life(scratch: Path) -> None:
    rows = []
    for seed in SEEDS:
        (folder := scratch / str(seed)).mkdir()
        (ties := Ties(seed, equal_costs=True)).write(folder)
        tables, true = run(folder, 0), ties.failed(1, 0)[LIFE - 1]
        elements = tables["elements"].sort_index()
        answers = {"answer": tables["structures"]["meets_required_life"], "pf_life": elements["pf_life"]}
        rows.append(pd.DataFrame(answers).sort_index().assign(true=true, short=true > elements["pf_life_target"]))
    columns = {"ties": ("short", "size"), "truly short": ("short", "sum")}
    columns |= {"failures said": ("pf_life", "sum"), "true": ("true", "sum")}
    print(pd.concat(rows).groupby("answer").agg(**columns).round(4))


def speed(folder: Path) -> None:
    """CPU seconds, in one process."""
    config, seconds = write_estate(folder, 10_000, "auto"), {}
    register = pd.read_csv(folder / "structures.csv", dtype={"structure_id": str})
    register["failure_cost"] = np.round(10 ** np.random.default_rng(1).uniform(5.5, 7.5, len(register)))
    register.to_csv(folder / "structures.csv", index=False)
    text = config.read_text().replace("platform_joint}", f"platform_joint, repairs: {json.dumps(ACTIONS)}}}")
    config.write_text(text + "required_life: 25\nrepair_plan: {budget: 20000000}\n")

    def timed(module: object, name: str) -> None:
        def call(*arguments: object, work: object = getattr(module, name)) -> object:
            started, result = time.process_time(), work(*arguments)
            seconds[name] = time.process_time() - started
            if name == "repair_plan":
                print(f"Repairs funded: {result.facts['funded']['count']}. Gap: {result.facts['gap']:.1e}.")
            return result

        setattr(module, name, call)

    timed(sys.modules["reliab_tasks.assessment.outlook.look_ahead"], life_chances.__name__)
    for module, name in ((assessing, "assess_elements"), (assessing, "look_ahead"), (make, "repair_plan")):
        timed(module, name)
    pipeline.assess(Request.of(config, folder / "out", as_of=AS_OF, pages="0"), Runner())
    assessment = seconds["assess_elements"] + seconds["look_ahead"] - seconds["life_chances"]
    print(pd.DataFrame({"seconds": seconds, "of the assessment": pd.Series(seconds) / assessment}).round(2))


def memory(folder: Path) -> None:
    """The most that Python and numpy hold at once while the plan is made."""
    rng = np.random.default_rng(1)
    factors = np.linspace(1.01, 2, 1000)
    repairs = {f"a{n}": {"cost": round(1000 * factor**3), "factor": factor} for n, factor in enumerate(factors)}
    joints = {"structure_id": "A", "element_id": range(60), "type": "joint", "N": rng.integers(900, 1200, 60)}
    pd.DataFrame(joints).to_csv(folder / "elements.csv", index=False)
    (folder / "structures.csv").write_text("structure_id,built,failure_cost\nA,1970,1e9\n")
    config = {"inputs": {name: f"{name}.csv" for name in ("structures", "elements")}}
    config["element_types"] = {"joint": {"model": "platform_joint", "repairs": repairs}}
    planned = make.repair_plan

    def traced(*arguments: object) -> object:
        tracemalloc.start()
        result = planned(*arguments)
        print(f"{aim}: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB, {result.facts['funded']['count']} repairs")
        tracemalloc.stop()
        return result

    make.repair_plan = traced
    for aim in ("money", "safety"):
        (folder / "p.yaml").write_text(json.dumps(config | {"repair_plan": {"aim": aim, "budget": 200_000}}))
        assess(folder / "p.yaml", as_of=AS_OF)


def main(scratch: Path) -> None:
    rows = []
    for equal_costs in (False, True):
        for seed in SEEDS:
            (folder := scratch / f"{equal_costs}{seed}").mkdir()
            rows += [{"equal failure costs": equal_costs} | row for row in gains(Ties(seed, equal_costs), folder)]
    print(pd.DataFrame(rows).groupby(["equal failure costs", "budget"]).mean().round(3).to_string())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        {"--speed": speed, "--life": life, "--memory": memory}.get(sys.argv[-1], main)(Path(name))
