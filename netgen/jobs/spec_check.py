"""Check a circuit against what a YAML spec describes.

The circuit is given to the judge that a build of the spec would use. Nothing is written, but a
compressor's spec is solved again, since its code may be the result of a search.
"""

from pathlib import Path

from netgen.compression.compressor import Compressor, scheme_of
from netgen.errors import FileError, NetgenError
from netgen.jobs.builds.judges import judge_of_design, judge_of_part, judges_of_compressor
from netgen.jobs.builds.parts import Part
from netgen.jobs.builds.request import Request, name_and_role
from netgen.jobs.builds.spec import read_spec
from netgen.netlist import Netlist
from netgen.schumacher.cross_check import require_room
from netgen.schumacher.designs.sizes import LARGEST_N
from netgen.verify import Check


def check_against_spec(
    netlist: Netlist, file: Path, spec: Path, inverse: bool, prove: bool
) -> Check:
    """Return the verdict on `netlist`, which was read from `file`.

    The file's name picks the build if the spec has several, and says whether it is a compressor's
    encoder, decoder or core. A file with any other name is taken for the encoder, or with `inverse`
    for the decoder. Raises `Undecided` if `prove` is set and there is no proof.
    """
    subject = _request_for(file, spec).subject
    if isinstance(subject, Compressor):
        role = name_and_role(file)[1] or "encoder"
        if inverse and role == "encoder":
            role = "decoder"
        return _check_compressor(netlist, subject, role, prove)
    if inverse:
        raise NetgenError("--inverse applies only to a compressor's spec; leave it out")
    if isinstance(subject, Part):
        return judge_of_part(subject, subject.cases(), prove)(netlist)
    require_room(netlist, subject.n)
    return judge_of_design(subject, prove)(netlist)


def _check_compressor(netlist: Netlist, compressor: Compressor, role: str, prove: bool) -> Check:
    def judged(by: Compressor) -> Check:
        check = judges_of_compressor(scheme_of(by), prove)[role](netlist)
        if role == "core":
            return check.assuming("taken as the encoder's core, without the change of basis")
        return check.assuming(f"taken as the {role}, in the source's eigenbasis")

    def by_f() -> Compressor:
        n, keep = compressor.figures.n, compressor.figures.keep
        return Compressor.of(compressor.source, n, keep=keep, design="lookup")

    if compressor.chosen is None:  # The spec asks only for figures, which are those of f.
        return judged(by_f())
    check, goal = judged(compressor), compressor.chosen.goal
    if check or goal.is_plain_f or goal.has_figures_of_its_own or goal.n > LARGEST_N:
        return check
    # `design: best` used to choose among the designs for f alone, and its files are still right.
    plain = by_f()
    earlier, fidelity = judged(plain), f"{plain.figures.fidelity:.6f}"
    note = f"it computes f, as earlier releases did for this spec, with a fidelity of {fidelity}"
    return earlier.assuming(note) if earlier else check


def _request_for(file: Path, spec: Path) -> Request:
    requests = read_spec(spec, figures_only=False)
    names = (file.stem, name_and_role(file)[0])
    matching = [request for request in requests if request.name in names or len(requests) == 1]
    if not matching:
        listed = ", ".join(request.name for request in requests)
        raise FileError(
            spec,
            None,
            f"has several builds, and none is {file.stem}; name the file after one of {listed}",
        )
    return matching[0]
