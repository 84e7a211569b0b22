"""Whole runs, from files to the last page, beside OpenTURNS' bare FORM loop.  python benchmarks/pipeline.py [--large]

With --large it also runs ten times the size, which takes some minutes and 5 GB of disk.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from estate import write_estate
from joints import fastest_openturns

STRUCTURES = 5000
AS_OF = "2026-01-01"
# With 1% of the surveys changed: whether they are those of whole structures, and the as-of date.
CHANGES = {"spread": (False, AS_OF), "together": (True, AS_OF), "spread, a week later": (False, "2026-01-08")}


def run(config: Path, out: Path, *flags: str, as_of: str = AS_OF) -> tuple[float, float]:
    """Seconds, and the peak in GB of the memory of all its processes. Prints the stages."""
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
    print(*(line for line in said.splitlines() if " s  " in line), sep="\n")
    return seconds, peak / 1e9


def full_and_incremental(scratch: Path, method: str, their_rate: float) -> None:
    first, out = scratch / f"{method}-first", scratch / "out"
    full, memory = run(write_estate(scratch / "estate", STRUCTURES, method), first, "--no-prefect")
    print(f"{method}: {full:.1f} s, {memory:.2f} GB, {10 * STRUCTURES / full / their_rate:.1f} times OpenTURNS")
    for name, (together, as_of) in CHANGES.items():
        config = write_estate(scratch / "estate", STRUCTURES, method, 0.01, together)
        again = run(config, shutil.copytree(first, out), "--no-prefect", as_of=as_of)[0]
        print(f"{method}, 1% changed, {name}: {again:.1f} s, {again / full:.2f} of a full run")
        shutil.rmtree(out)


def main(scratch: Path) -> None:
    os.environ["PREFECT_HOME"] = str(scratch / "prefect")
    run(write_estate(scratch / "tiny", 5), scratch / "tiny-out")  # Prefect's first start builds its database
    solver, _, their_rate = fastest_openturns(1000)
    print(f"{solver}: {their_rate:.0f} joints a second")
    for method in ("form", "auto"):
        full_and_incremental(scratch, method, their_rate)
    # Next to each other, since a shared machine's speed drifts.
    config = write_estate(scratch / "estate", STRUCTURES)
    with_prefect, plain = run(config, scratch / "prefect-out")[0], run(config, scratch / "plain-out", "--no-prefect")[0]
    print(f"Prefect adds {with_prefect - plain:.1f} s to {plain:.1f} s")
    if "--large" in sys.argv:
        seconds, memory = run(write_estate(scratch / "large", 10 * STRUCTURES), scratch / "large-out", "--no-prefect")
        print(f"ten times the size: {seconds:.0f} s, {seconds / plain:.1f} times as long, {memory:.2f} GB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
