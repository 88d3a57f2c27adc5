"""Every example in the README and docs/ runs, and prints what the page shows.

In a `console` block, `$ cat FILE` makes that file from the lines shown, and `...` is any text.
"""

import doctest
import os
import re
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

from interchange.model.limits import Limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def output_of(command, shown):
    if command.startswith("cat "):
        path = Path(command.removeprefix("cat "))
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(shown, "utf-8")
    search_path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        command,
        shell=True,
        env={**os.environ, "PATH": search_path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ).stdout


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))],
    ids=lambda it: it.name,
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("corpora").symlink_to(ROOT / "corpora")
    blocks = BLOCK.findall(page.read_text("utf-8"))
    for command, shown in COMMAND.findall("".join(it for kind, it in blocks if kind == "console")):
        found = output_of(command, shown)
        assert found == shown or doctest.OutputChecker().check_output(
            shown, found, doctest.ELLIPSIS
        ), f"$ {command}\n{found}"
    python = "\n".join(text for kind, text in blocks if kind == "python")
    examples = doctest.DocTestParser().get_doctest(python, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda it: it.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+\.(?:md|svg))(?:#[\w-]+)?\)", page.read_text("utf-8"))
    assert [each for each in targets if not (page.parent / each).exists()] == []


def test_the_stated_limits_are_the_real_ones():
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    stated = dict(re.findall(r"\| `--max-([\w-]+)` \| ([\d,]+) \|", page))
    assert stated == {name.replace("_", "-"): f"{it:,}" for name, it in asdict(Limits()).items()}
