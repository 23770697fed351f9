import contextlib
import os
import signal
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from taktbook.core.paths import NOTEBOOKS
from taktbook.experiments import notebook, store
from tests.commands import ROOT, TAKTBOOK, wait_until
from tests.experiments import toy

CELLS = (
    "from taktbook.experiments import Workbook\nfrom tests.experiments import toy",
    "book = Workbook(toy, toy)",
    "runs = book.run('guesses', toy.grid(method=toy_method, factor=toy_factor))",
    "book.close()",
)


class Desk:
    """A user's folder, in which the toy's notebook stands in for the carousel's."""

    def __init__(self, folder):
        self.folder, self.out = folder, folder / "results" / "quick"
        self.hold, self._processes = folder / "hold", []
        self.environment = os.environ | {"TOY": str(folder), "PYTHONPATH": str(ROOT)}
        (folder / "started").mkdir()
        (folder / "notebooks").mkdir()
        values = notebook.defaults(NOTEBOOKS / "carousel.ipynb")
        values |= {"toy_method": "guess", "toy_factor": 1}
        source = "\n".join(f"{name} = {value!r}" for name, value in values.items())
        cells = [new_code_cell(source, metadata={"tags": ["parameters"]})]
        cells += map(new_code_cell, CELLS)
        nbformat.write(new_notebook(cells=cells), folder / "notebooks" / "carousel.ipynb")

    def start(self, command, **options):
        process = subprocess.Popen(
            command,
            cwd=self.folder,
            env=self.environment,
            text=True,
            start_new_session=True,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options,
        )
        self._processes.append(process)
        return process

    @staticmethod
    def command(*arguments):
        return [*TAKTBOOK, "reproduce", "carousel", "--jobs", "2", *arguments]

    def reproduce(self, *arguments):
        """The exit status, and all that was printed."""
        return self.finish(self.start(self.command(*arguments)))

    @staticmethod
    def finish(process):
        output = process.communicate(timeout=240)[0]
        return process.returncode, output

    def start_and_hold(self, *arguments):
        """A run with some answers cached, and both of its workers in the middle of the next."""
        before = len(self.cached())
        for marker in self.started():
            marker.unlink()
        self.hold.touch()
        process = self.start(self.command(*arguments))

        def held():
            assert process.poll() is None, process.communicate()[0]
            return (
                len(self.started()) >= 4 and len(self.cached()) == before + len(self.started()) - 2
            )

        wait_until(held)
        return process

    def started(self):
        return list((self.folder / "started").iterdir())

    def workers(self):
        return sorted({int(marker.name.split("-")[0]) for marker in self.started()})

    def cached(self):
        return list(self.out.glob(".cache/*/[!.]*"))

    def objectives(self):
        return [run["objective"] for run in store.read_runs(self.out / "carousel")]

    def published(self):
        files = [
            *self.out.glob("carousel/**/*.*"),
            self.out / "index.html",
            self.out / "claims.csv",
        ]
        return {path: path.read_bytes() for path in files}

    @staticmethod
    def expected(factor=1):
        return [
            toy.solve(run.instance, seed=run.seed, factor=factor).objective for run in toy.grid()
        ]

    def clear(self):
        self.hold.unlink(missing_ok=True)
        for process in self._processes:
            if process.poll() is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path)
    yield desk
    desk.clear()
