"""Whole runs, from files to the last page, beside OpenTURNS' bare FORM loop.  python benchmarks/pipeline.py [--large]

Each figure is the median of three rounds, since a shared machine's speed drifts. They take about a quarter of an hour.
With --large it also runs ten times the size once, which takes some minutes more and 5 GB of disk.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
from estate import write_estate
from joints import fastest_openturns

STRUCTURES, ROUNDS = 5000, 3
AS_OF = "2026-01-01"
# With 1% of the surveys changed: whether they are those of whole structures, and the as-of date.
CHANGES = {"spread": (False, AS_OF), "together": (True, AS_OF), "spread, a week later": (False, "2026-01-08")}


def run(config: Path, out: Path, *flags: str, as_of: str = AS_OF) -> pd.Series:
    """The seconds of each stage and in all, and the peak of the resident memory of all its processes."""
    command = [sys.executable, "-m", "reliab_flows", "run", config, "--out", out, "--as-of", as_of, "--timings", *flags]
    started, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
                process.wait(0.2)
        seconds, said = time.perf_counter() - started, process.stderr.read()
    if "Publishing" not in said or "Error" in said:
        raise RuntimeError(said)
    stages = {name: float(took) for took, name in re.findall(r"([\d.]+) s  (.*)", said)}
    return pd.Series(stages | {"The rest": seconds - sum(stages.values()), "In all": seconds, "GB": peak / 1e9})


def one_round(scratch: Path) -> pd.DataFrame:
    runs, their_rate = {}, fastest_openturns(500)[2]
    for method in ("auto", "form"):
        config, first = write_estate(scratch / "estate", STRUCTURES, method), scratch / method
        runs[method] = full = run(config, first, "--no-prefect")
        full["Times OpenTURNS"] = 10 * STRUCTURES / full["In all"] / their_rate
        if method == "form":
            runs["form, Prefect"] = served = run(config, scratch / "prefect-out")
            served["Seconds more"] = served["In all"] - full["In all"]
        for name, (together, as_of) in CHANGES.items():
            config = write_estate(scratch / "estate", STRUCTURES, method, 0.01, together)
            out = shutil.copytree(first, scratch / f"{method}, {name}")
            runs[out.name] = again = run(config, out, "--no-prefect", as_of=as_of)
            again["Of a full run"] = again["In all"] / full["In all"]
            shutil.rmtree(out)
    shutil.rmtree(scratch)
    return pd.concat(runs, axis=1)


def main(scratch: Path) -> None:
    os.environ["PREFECT_HOME"] = str(scratch / "prefect")
    run(write_estate(scratch / "tiny", 5), scratch / "tiny-out")  # Prefect's first start builds its database
    figures = pd.concat(one_round(scratch / "round") for _ in range(ROUNDS)).groupby(level=0, sort=False).median()
    if "--large" in sys.argv:
        large = run(write_estate(scratch / "large", 10 * STRUCTURES), scratch / "large-out", "--no-prefect")
        large["Of a full run"] = large["In all"] / figures.at["In all", "form"]
        figures["form, ten times"] = large
    print(figures.round(2).to_string(na_rep=""))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
