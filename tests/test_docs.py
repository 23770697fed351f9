"""The examples in the README and the docs run, and their links lead somewhere."""

import re
import shlex

import pytest

from tests.commands import ROOT, taktbook

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def has_examples(page):
    return re.search(r"^(```python|\$ taktbook)", page.read_text(encoding="utf-8"), re.MULTILINE)


@pytest.mark.parametrize("page", [*filter(has_examples, PAGES)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    """A block with title="x" is saved as x; Python blocks and `$ taktbook` lines run in order."""
    monkeypatch.chdir(tmp_path)
    taktbook("init", tmp_path)
    names = {"__name__": "example"}
    for language, info, text in FENCED.findall(page.read_text(encoding="utf-8")):
        if title := re.search(r'title="(.+?)"', info):
            (tmp_path / title[1]).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "console":
            for line, shown in re.findall(
                r"^\$ taktbook (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE
            ):
                command, _, file = line.partition(" > ")
                done = taktbook(*shlex.split(command, comments=True))
                if file:
                    (tmp_path / file.strip()).write_text(done.stdout, encoding="utf-8")
                # A failure is an example too, if the page shows its very message.
                printed = (done.stdout + done.stderr).strip()
                assert done.returncode == 0 or printed == shown.strip(), f"{line}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = FENCED.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
