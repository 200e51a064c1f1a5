"""The JSON file of a build: its figures, its passes, and how each export was checked.

Each export is recorded with a hash of its bytes, so that a report can tell whether a verdict is
still about the file that it finds. Keys are only ever added, so the format number stays at 1.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from netgen.compression.scheme import with_kept_qubits_marked
from netgen.errors import NetgenError
from netgen.jobs.builds.request import name_and_role
from netgen.netlist import Netlist
from netgen.netlist.counts import Counts
from netgen.passes.pipeline import PassRecord
from netgen.textfile import TextFile
from netgen.verify import Check

RESULT_FORMAT = 1


class Recorded(NamedTuple):
    """What a build's JSON says: its passes, its verdict on one export, and the whole of it."""

    passes: list[PassRecord]
    check: Check
    results: dict[str, Any]


def file_entry(path: Path, figures: dict[str, int], check: Check) -> dict[str, Any]:
    """Return the JSON entry for a written file: its figures, its hash and its verdict."""
    return {**figures, "sha256": _digest(path), "check": check.to_json()}


def write_results(
    path: Path, figures: dict[str, Any], files: dict[str, Any], passes: Sequence[PassRecord]
) -> dict[str, Any]:
    """Write a build's JSON file, and return its content."""
    results = {
        "format": RESULT_FORMAT,
        **figures,
        "files": files,
        "passes": list(map(asdict, passes)),
    }
    path.write_text(json.dumps(results, indent=2) + "\n", encoding="utf-8", newline="\n")
    return results


def recorded_for(export: Path) -> Recorded | None:
    """Return what the JSON beside an export says of it, or None if the export has changed."""
    for stem in dict.fromkeys([name_and_role(export)[0], export.stem]):
        try:
            results = json.loads(TextFile.load(export.with_name(f"{stem}.json")).data)
            entry = results["files"][export.name]
            check = Check.from_json(entry["check"])
            if (
                results["format"] <= RESULT_FORMAT
                and check.passed
                and entry["sha256"] == _digest(export)
            ):
                passes = [
                    PassRecord(str(each["name"]), _counts(each["before"]), _counts(each["after"]))
                    for each in results["passes"]
                ]
                return Recorded(passes, check, results)
        except (NetgenError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            continue  # Some other JSON, or none.
    return None


def with_recorded_marks(netlist: Netlist, export: Path) -> Netlist:
    """Return a compressor's circuit with its kept qubits labelled, if the JSON beside it knows."""
    _, role = name_and_role(export)
    recorded = recorded_for(export) if role else None
    n, keep = (recorded.results.get(key) if recorded else None for key in ("n", "keep"))
    if not (isinstance(n, int) and isinstance(keep, int) and 0 < keep <= n <= netlist.qubits):
        return netlist
    return with_kept_qubits_marked(netlist, n, keep, inverse=role == "decoder")


def _counts(stored: dict[str, Any]) -> Counts:
    return Counts(**{name: int(value) for name, value in stored.items()})


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
