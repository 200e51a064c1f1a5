"""The docs' examples run, and print what the docs say. A line of ... stands for any lines."""

import re
import shlex
import shutil
from importlib import import_module

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks_of(page):
    return re.findall(r"^```(console|python)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", list(filter(blocks_of, PAGES)), ids=lambda page: page.name)
def test_examples(page, cli, capsys, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    namespace = {}
    for language, block in blocks_of(page):
        if language == "python":
            exec(block, namespace)
            capsys.readouterr()
            continue
        for example in re.split(r"^\$ netgen ", block, flags=re.MULTILINE)[1:]:
            command, *lines = example.splitlines()
            outcome = cli(*shlex.split(command))
            pattern = "".join(
                "(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in lines
            )
            assert outcome.status == 0, outcome.err
            assert re.fullmatch(pattern, outcome.out), outcome.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE) if anchor else [""]
        assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    "folder",
    ["netlist", "arithmetic", "lang", "passes", "formats", "verify", "analysis", "schumacher"],
)
def test_every_public_name_is_documented(folder):
    manual = "".join(map(text_of, PAGES))
    for name in import_module(f"netgen.{folder}").__all__:
        assert re.search(rf"`{name}\b", manual), name
