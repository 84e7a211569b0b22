"""A what-if for one structure on the page, beside the same for the whole portfolio.  python benchmarks/what_if.py

The portfolio is 540 copies of the synthetic demo estate's structures. Each time is that of a request to `reliab app`.
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import httpx
from documents import write_estate

STRUCTURES = ("0-004", "3-016", "5-030", "8-045", "8-052")
# The form of each kind of change, the words by which one is chosen from its list, and its amount.
CHANGES = {"load": ("Vertical force", "50"), "value": ("Mortar bed thickness", "30"), "repair": ("Add steel props", "")}


def measure(client: httpx.Client) -> None:
    page = client.get("what-if").text
    version = re.findall('data-version="(.*?)"', page)[0]

    def seconds(action: str, **fields: str) -> float:
        started = time.perf_counter()
        client.post(action, json=fields | {"version": version}).raise_for_status()
        return time.perf_counter() - started

    def chosen(kind: str) -> dict[str, str]:
        words, amount = CHANGES[kind]
        form = page.partition(f"answer-{kind}")[2]
        return {"change": re.findall(rf'value="(\d+)">joint: [^<]*{words}', form, re.I)[0], "amount": amount}

    print(f"Assessing the portfolio, once: {seconds('prepare'):.1f} s")
    whole = seconds("ask", **chosen("load"))
    print(f"A load on all the structures: {whole:.1f} s")
    for kind in CHANGES:
        times = [seconds("ask", structure_id=own, **chosen(kind)) for own in STRUCTURES]
        usual = median(times)
        print(f"One structure, {kind}: {usual:.2f} s, at most {max(times):.2f}; 1/{whole / usual:.0f} of that")


def main(folder: Path) -> None:
    config = write_estate(folder)
    config.rename(config.with_name("portfolio.yaml"))
    command = [sys.executable, "-m", "reliab_flows", "app", str(config.parent), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            measure(httpx.Client(base_url=f"{address}en/~/", trust_env=False, timeout=None))
        finally:
            server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
