"""The package as installed, and files that releases have written."""

import os
import subprocess
import sys

import pytest
from support import ROOT, peer, tool


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_install_runs_the_main_job_from_another_folder(origin, tmp_path):
    peer("hatchling")
    pip = [sys.executable, "-m", "pip", "-q"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if origin == "wheel":
        subprocess.run([*pip, "wheel", *offline, "-w", tmp_path, ROOT], check=True)
        (source,) = tmp_path.glob("netgen_reversible-*.whl")
    elif (ROOT / ".git").exists() and tool("git"):
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    site = tmp_path / "site"
    subprocess.run([*pip, "install", *offline, "--target", site, source], check=True)
    code = (
        "import netgen; from netgen.cli.main import main; print(netgen.__file__);"
        "raise SystemExit(main('build schumacher -n 8'.split())"
        " or main('report out/schumacher_n8_lookup.v -o page.html'.split()))"
    )
    environment = os.environ | {"PYTHONPATH": str(site)}
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True
    )
    assert printed.startswith(str(site))
    assert printed.count("equal on all 256 inputs") == 3
