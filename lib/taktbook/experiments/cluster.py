"""Making runs on a Dask cluster.

This uses Dask's client and not joblib's back end for it, which scatters large arguments to one
worker and so loses their runs when that worker dies.
"""

import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

import taktbook
from taktbook.core.digest import library_digest
from taktbook.core.errors import RunError
from taktbook.core.study import Run
from taktbook.experiments.records import Answer, answer
from taktbook.experiments.workers import Finished, keyed

CONNECTION_SECONDS = 5


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler, whose present workers are fit for our runs."""
    try:
        from distributed import Client
    except ImportError:
        raise RunError('--scheduler needs Dask: pip install ".[cluster]" in a clone.') from None
    try:
        client = Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        _check_workers(client)
        yield client


def on_cluster(runs: Mapping[str, Run], address: str) -> Finished:
    with connect(address) as client:
        from distributed import KilledWorker, as_completed

        if not client.nthreads():
            print(f"Waiting for a worker to join {address}.", file=sys.stderr)
        make = partial(keyed, partial(_answer_if_built_as, build()))
        futures = client.map(make, list(runs), list(runs.values()), pure=False, key="run")
        try:
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        except (CancelledError, KilledWorker) as error:
            raise RunError(
                f"the cluster at {address} lost a run ({error}). The finished runs are kept: "
                "run the same command again to resume."
            ) from None


def build() -> str:
    """The version, with a digest that also tells two checkouts of one version apart."""
    return f"{taktbook.__version__} ({library_digest()[:8]})"


def _check_workers(client: Any) -> None:
    for worker, threads in client.nthreads().items():
        if threads > 1:
            raise RunError(
                f"the worker {worker} has {threads} threads, and runs that share a process would "
                "spoil each other's times. Start the workers with --nthreads 1."
            )

    def its_build() -> str | None:
        # Nested, so that it travels by value to a worker that could not import it.
        try:
            from taktbook.experiments.cluster import build
        except ImportError:
            return None
        return build()

    for worker, found in client.run(its_build, on_error="ignore").items():
        _require_same(build(), found, f"the worker {worker}")


def _answer_if_built_as(expected: str, run: Run) -> Answer:
    """Workers may join at any time, so each run checks its own."""
    _require_same(expected, build(), "a worker")
    return answer(run)


def _require_same(ours: str, theirs: str | None, worker: str) -> None:
    if theirs != ours:
        has = f"taktbook {theirs}" if theirs else "no taktbook"
        raise RunError(
            f"{worker} has {has}, and this command has {ours}. Install the same on both."
        )
