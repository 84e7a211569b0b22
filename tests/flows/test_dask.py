import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from estates import Estate, reliab


def busy_worker(dask_scheduler):
    return next((address for address, worker in dask_scheduler.workers.items() if worker.processing), None)


def joints(folder):
    rng, ids = np.random.default_rng(0), [f"s{n}" for n in range(300)]
    elements = pd.DataFrame(
        [(name, kind, kind) for name in ids for kind in "abc"], columns=["structure_id", "element_id", "type"]
    )
    surveys = elements.drop(columns="type").assign(date="2020-01-01", Rbw=rng.uniform(12, 18, len(elements)))
    types = "".join(f"\n  {kind}: {{model: platform_joint}}" for kind in "abc")
    return Estate.at(
        folder,
        "method: auto",
        types,
        structures=pd.DataFrame({"structure_id": ids, "built": 1970}),
        elements=elements,
        surveys=surveys,
    )


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    estate = joints(tmp_path_factory.mktemp("local"))
    estate.run()
    return estate


@pytest.mark.parametrize("flags", [["--no-prefect"], []], ids=["plain", "prefect"])
def test_a_cluster_gives_the_local_results_when_a_worker_is_killed(tmp_path, local, flags):
    estate = joints(tmp_path)
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "dashboard_address": None,
        "host": "127.0.0.1",
        "silence_logs": 50,
        "env": {"PREFECT_HOME": str(tmp_path), "DO_NOT_TRACK": "1"},
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client, ThreadPoolExecutor(1) as background:
        processes = client.run(os.getpid)
        arguments = estate.arguments(*flags, "--dask", cluster.scheduler_address)
        running = background.submit(reliab, *arguments, env={"PREFECT_HOME": str(tmp_path), "PREFECT_API_URL": ""})
        while not (address := client.run_on_scheduler(busy_worker)):
            assert not running.done(), running.result().stderr
            time.sleep(0.02)
        os.kill(processes[address], signal.SIGKILL)
        assert running.result().returncode == 0
    for name in ("elements", "factors", "structures"):
        assert estate.table(name).equals(local.table(name))
    assert len(list((estate.out / "structures").iterdir())) == 300
