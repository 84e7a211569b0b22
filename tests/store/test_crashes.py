"""Real kills, and a disk that really refuses, in a process of their own."""

import multiprocessing
import random
import re
import time

import pytest
from estates import ROOT, SURVEYS, reliab

from reliab_tasks.store import database

resource = pytest.importorskip("resource", reason="needs POSIX")
KILLS = 25


def assert_whole(estate):
    """Returns the run that the report shows."""
    pages = [estate.out / "index.html", *(estate.out / path for path in estate.table("structures")["report"])]
    texts = [page.read_text(encoding="utf-8") for page in pages]
    assert all(text.rstrip().endswith("</html>") for text in texts)
    (shown,) = {int(re.search(r"Run (\d+), made", text)[1]) for text in texts}
    with database.reading(estate.db) as store:
        runs, last = store.execute("SELECT count(*), max(run_id) FROM runs").fetchone()
        counts = [
            store.execute(f"SELECT count(*) FROM {name}").fetchone()[0]
            for name in ("element_results", "structure_results", "run_readings")
        ]
    assert (counts, last) == ([3 * runs, 3 * runs, 5 * runs], runs)
    assert shown <= last
    return shown


def run_when_started(estate, started):
    started.set()
    estate.run(makes_store=True)


def test_kills_at_random_moments(estate, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests/support"))  # the fork server does not inherit sys.path
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["warmed_up"])  # so that the kills fall in the run, and not in its imports

    def run_for(seconds):
        started = context.Event()
        process = context.Process(target=run_when_started, args=(estate, started))
        process.start()
        assert started.wait(120)
        began = time.monotonic()
        process.join(seconds)
        process.kill()
        process.join()
        return process.exitcode, time.monotonic() - began

    code, duration = run_for(120)
    assert code == 0
    rng, kills = random.Random(0), 0
    while kills < KILLS:
        estate.write("surveys.csv", SURVEYS.replace("170.5", f"{rng.uniform(150, 190):.2f}"))
        code, took = run_for(duration * rng.random() ** 0.5)  # more of them late, where the commit is
        assert code in (0, -9)
        kills, duration = kills + (code != 0), duration if code else took
        assert_whole(estate)
    assert estate.run().run_id == assert_whole(estate)


@pytest.mark.parametrize(("largest_file", "said"), [(2_000, "too large"), (100_000, "store could not be")])
def test_a_write_that_fails_leaves_the_last_run_whole(assessed, largest_file, said):
    assessed.write("surveys.csv", SURVEYS + "001,B1,2020-01-01,R,180\n" * 20_000)
    done = reliab(
        *assessed.arguments("--no-prefect"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file,) * 2),
    )
    assert (done.returncode, said in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    assert assert_whole(assessed) == 1
    assert assessed.run().run_id == 2
