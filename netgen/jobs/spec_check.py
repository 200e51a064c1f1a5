"""Check a circuit against what a YAML spec describes.

The spec is read but nothing is built. A compressor's spec gives the change of basis that an encoder
or decoder must make around f, and any other spec gives the function itself.
"""

from pathlib import Path

from netgen import schumacher
from netgen.compression.compressor import Compressor, without_change_of_basis
from netgen.errors import FileError, NetgenError
from netgen.jobs.builds.parts import Part
from netgen.jobs.builds.request import Request
from netgen.jobs.builds.spec import read_spec
from netgen.netlist import Netlist
from netgen.verify import Check
from netgen.verify.cases import check_cases

_ROLES = ("encoder", "decoder", "core")


def check_against_spec(
    netlist: Netlist, file: Path, spec: Path, inverse: bool, prove: bool, timeout: float
) -> Check:
    """Return the verdict on `netlist`, which was read from `file`.

    The file's name picks the build if the spec has several, and says whether it is a compressor's
    encoder, decoder or core. A file with any other name is taken for the encoder, or with `inverse`
    for the decoder. Raises `Undecided` if `prove` is set and there is no proof.
    """
    role = next((role for role in _ROLES if file.stem.endswith(f"_{role}")), None)
    subject = _request_for(file, role, spec).subject
    if inverse and not isinstance(subject, Compressor):
        raise NetgenError("--inverse applies only to a compressor's spec; leave it out")
    if isinstance(subject, Part):
        check = check_cases(netlist, subject.cases())
        return check.as_proof() if prove else check
    if isinstance(subject, Compressor):
        n, inverse = subject.figures.n, inverse or role == "decoder"
        if role != "core":
            role = "decoder" if inverse else "encoder"
            netlist = without_change_of_basis(netlist, subject.source, n, inverse)
    else:
        n, inverse, role = subject.n, subject.inverse, None
    if prove:
        check = schumacher.prove(netlist, n, inverse, timeout)
    else:
        check = schumacher.check(netlist, n, inverse)
    if role == "core":
        return check.assuming("taken as the core, which is f without the change of basis")
    return check.assuming(f"taken as the {role}, in the source's eigenbasis") if role else check


def _request_for(file: Path, role: str | None, spec: Path) -> Request:
    requests = read_spec(spec, figures_only=False)
    names = (file.stem, file.stem.removesuffix(f"_{role}"))
    matching = [request for request in requests if request.name in names or len(requests) == 1]
    if not matching:
        listed = ", ".join(request.name for request in requests)
        raise FileError(
            spec,
            None,
            f"has several builds, and none is {file.stem}; name the file after one of {listed}",
        )
    return matching[0]
