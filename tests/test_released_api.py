"""Programs written against a release keep working.

`stored/api_*.json` lists each released name with its parameters, and `stored/commands_*.json`
each command's options. Those files are never edited.
"""

import inspect
import json
import re
import subprocess
import sys
from contextlib import suppress
from functools import reduce
from importlib import import_module

import pytest
from support import ROOT

import netgen
from netgen.netlist import Gate, Kind, Netlist
from netgen.public_names import MOVED

RELEASES = sorted((ROOT / "tests" / "stored").glob("api_*.json"))
PREFIXES = {"KEYWORD_ONLY": "*:", "VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}


def without_address(default):
    return re.sub(" at 0x[0-9a-f]+", "", repr(default))


def parameters_of(function):
    return [
        PREFIXES.get(each.kind.name, "")
        + each.name
        + ("" if each.default is each.empty else f"={without_address(each.default)}")
        for each in inspect.signature(function).parameters.values()
    ]


def accepts_every_old_call(old, new):
    """Old positional parameters keep their places, and each added parameter is optional."""
    positional = [each for each in old if not each.startswith("*:")]
    return (
        new[: len(positional)] == positional
        and set(old) <= set(new)
        and all("=" in each for each in new if each not in old)
    )


def test_the_rule_for_parameters_can_fail():
    assert accepts_every_old_call(["a", "b=1"], ["a", "b=1", "*:c=2"])
    for changed in (["a"], ["a", "b=2"], ["a", "c=0", "b=1"], ["a", "b=1", "*:c"]):
        assert not accepts_every_old_call(["a", "b=1"], changed)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_released_names_import_from_where_they_did_and_take_the_same_arguments(release):
    for name, old in json.loads(release.read_text(encoding="utf-8")).items():
        module, path = name.split(":")
        found = reduce(getattr, path.split("."), import_module(module))
        assert old is None or accepts_every_old_call(old, parameters_of(found)), name


def test_released_commands_keep_their_options(cli, capsys):
    (release,) = (ROOT / "tests" / "stored").glob("commands_*.json")
    for command, options in json.loads(release.read_text(encoding="utf-8")).items():
        with suppress(SystemExit):
            print(cli(command, "--help").out)
        assert set(options) <= set(re.findall(r"--?[a-z-]+", capsys.readouterr().out)), command


@pytest.mark.parametrize("package", MOVED)
def test_a_star_import_still_brings_the_names_that_moved(package):
    namespace = {}
    exec(f"from {package} import *", namespace)
    for folder, names in MOVED[package].items():
        for name in names:
            assert namespace[name] is getattr(import_module(f"netgen.{folder}"), name)


def test_the_everyday_functions_work_from_the_top(tmp_path):
    twice = Netlist.of(2, [Gate(Kind.X, (0,), (1,))] * 2)
    netgen.write(twice, tmp_path / "twice.real")
    assert netgen.convert(tmp_path / "twice.real", tmp_path / "twice.qasm")
    optimized = netgen.optimize(netgen.read(tmp_path / "twice.qasm")).netlist
    assert netgen.stats(optimized).gates == 0
    assert netgen.compare(optimized, twice)
    assert netgen.simulate(optimized, 1) == {1: 1}
    assert twice._repr_svg_() == netgen.draw_svg(twice)
    assert not hasattr(netgen, "no_such_name")


def test_help_loads_no_large_library():
    code = (
        "import sys, netgen.cli.main; netgen.cli.main.make_parser().format_help();"
        "print({'numpy', 'networkx', 'numba', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"
