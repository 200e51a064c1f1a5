"""The docs' examples run, and print what the docs say. Three dots stand for any text or lines."""

import re
import runpy
import shlex
import shutil

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("**/*.md"))]
SLOW = {"student.md"}


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks_of(page):
    return re.findall(r"^```(console|python)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def pattern_for(line):
    if line == "...":
        return "(?:.*\n)*"
    return re.escape(line.removesuffix("...")) + (".*\n" if line.endswith("...") else "\n")


def as_case(page):
    return pytest.param(page, id=page.name, marks=[pytest.mark.slow] if page.name in SLOW else [])


@pytest.mark.parametrize("page", list(map(as_case, filter(blocks_of, PAGES))))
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
            pattern = "".join(map(pattern_for, lines))
            assert outcome.status == 0, outcome.err
            assert re.fullmatch(pattern, outcome.out), outcome.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        if target.startswith("http"):
            continue
        path = page.parent / target if target else page
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE) if anchor else [""]
        slugs = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
        assert anchor in slugs, f"{target}#{anchor}"


def test_the_api_reference_is_made_from_todays_docstrings():
    """To renew it, run `python docs/make_api_reference.py`."""
    maker = runpy.run_path(str(ROOT / "docs" / "make_api_reference.py"))
    assert text_of(ROOT / "docs" / "api.md") == maker["reference"]()


def test_every_public_name_has_a_docstring():
    maker = runpy.run_path(str(ROOT / "docs" / "make_api_reference.py"))
    assert maker["MISSING"] not in maker["reference"]()
