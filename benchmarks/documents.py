"""500 Word documents from a stored run, beside their pages alone.  python benchmarks/documents.py

The structures are copies of the synthetic demo estate's: five elements of three types, conditions and photographs.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from importlib.resources import files
from pathlib import Path

import pandas as pd

STRUCTURES = 500
COPIES = 9  # of the demo's 60


def write_estate(folder: Path) -> Path:
    """The demo's config, with the code's check, over copies of its tables."""
    for part in ("configs", "data"):
        shutil.copytree(str(files(f"reliab_examples.{part}")), folder / part)
    for path in (folder / "data").rglob("*.csv"):
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        if "structure_id" in table:
            copies = [table.assign(structure_id=f"{copy}-" + table["structure_id"]) for copy in range(COPIES)]
            pd.concat(copies).to_csv(path, index=False)
    config = folder / "configs/demo.yaml"
    config.write_text(config.read_text(encoding="utf-8") + "code: en1990\n", encoding="utf-8")
    return config


def seconds(*arguments: object) -> float:
    """That the command takes, from its start to its exit."""
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "reliab_flows", *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - started


def main(folder: Path) -> None:
    config = write_estate(folder)
    options = ("--out", folder / "out", "--pages", STRUCTURES)
    seconds("run", config, *options, "--as-of", "2026-01-01", "--no-prefect")
    pages = seconds("report", config, *options)
    both = seconds("report", config, *options, "--docx")
    sizes = [path.stat().st_size for path in (folder / "out/documents").iterdir()]
    print(f"{len(sizes)} documents of {sum(sizes) / len(sizes) / 1000:.0f} kB, with their pages: {both:.0f} s")
    print(f"The pages alone: {pages:.0f} s, or {pages / both:.2f} of that")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
