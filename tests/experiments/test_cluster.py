"""`--scheduler` against a real Dask scheduler and worker processes, on loopback."""

import json
import shutil
import socket
import subprocess
import sys

import pytest

import taktbook as package
from tests.commands import ROOT, taktbook, wait_until

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def address(desk):
    file = desk.folder / "scheduler.json"
    command = ["-m", "distributed.cli.dask_scheduler", "--port", "0", "--scheduler-file", str(file)]
    desk.start([sys.executable, *command, *LOCAL], **QUIET)
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    return json.loads(file.read_text())["address"]


def start_workers(desk, address, count, threads=1):
    command = [
        "-m",
        "distributed.cli.dask_worker",
        address,
        "--no-nanny",
        "--nthreads",
        str(threads),
    ]
    workers = [desk.start([sys.executable, *command, *LOCAL], **QUIET) for _ in range(count)]
    with distributed.Client(address) as client:
        wait_until(lambda: len(client.nthreads()) == count)
    return workers


def test_results_equal_the_local_ones_though_a_worker_is_killed(desk, address):
    workers = start_workers(desk, address, 2)
    process = desk.start_and_hold("--scheduler", address)
    assert desk.workers() == sorted(worker.pid for worker in workers)
    workers[0].kill()
    desk.hold.unlink()
    status, output = desk.finish(process)
    assert status == 0, output
    assert desk.objectives() == desk.expected()


def test_a_worker_with_another_version_is_refused(desk, address):
    other = shutil.copytree(ROOT / "lib" / "taktbook", desk.folder / "other" / "taktbook")
    init = other / "__init__.py"
    init.write_text(init.read_text().replace(package.__version__, "0.0.1"))
    desk.environment["PYTHONPATH"] = str(other.parent)
    start_workers(desk, address, 1)
    done = taktbook("reproduce", "cell", "--out", desk.out, "--scheduler", address)
    assert done.returncode == 1
    assert "has taktbook 0.0.1" in done.stderr
    assert f"this command has {package.__version__}" in done.stderr


def test_a_worker_with_several_threads_is_refused(desk, address):
    start_workers(desk, address, 1, threads=2)
    done = taktbook("reproduce", "cell", "--out", desk.out, "--scheduler", address)
    assert (done.returncode, "--nthreads 1" in done.stderr) == (1, True)


def test_an_unreachable_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("taktbook.experiments.cluster.CONNECTION_SECONDS", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        done = taktbook("reproduce", "cell", "--out", tmp_path, "--scheduler", address)
    assert done.returncode == 1
    assert f"cannot reach a Dask scheduler at {address}" in done.stderr
