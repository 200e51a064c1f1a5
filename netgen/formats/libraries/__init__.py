"""Convert netlists to and from the circuit objects of Qiskit and Cirq.

Both libraries are optional. Each is imported only when one of its functions is called.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from netgen.errors import NetgenError
from netgen.netlist import Netlist

__all__ = ["from_cirq", "from_qiskit", "to_cirq", "to_qiskit"]

_PACKAGES = {"qiskit": "qiskit", "cirq": "cirq-core"}


def to_qiskit(netlist: Netlist) -> Any:
    """Return a circuit as a `qiskit.QuantumCircuit`.

    Args:
        netlist: The circuit. Wire k becomes qubit k.

    Returns:
        The same gates, with the registers, control polarities, measurements and conditions.

    Raises:
        NetgenError: Qiskit is not installed.
    """
    with _needing("qiskit"):
        from netgen.formats.libraries.qiskit_export import exported
    return exported(_checked(netlist))


def from_qiskit(circuit: Any) -> Netlist:
    """Return a `qiskit.QuantumCircuit` as a netlist.

    Args:
        circuit: The circuit, with all its parameters bound. Qubit k becomes wire k.

    Returns:
        The same circuit, with its registers, control polarities,
        measurements and conditions. Barriers and delays are dropped.

    Raises:
        NetgenError: Qiskit is not installed, or an instruction such as a while loop is not
            supported. The message names it.
    """
    with _needing("qiskit"):
        from netgen.formats.libraries.qiskit_import import imported
    return imported(circuit)


def to_cirq(netlist: Netlist) -> Any:
    """Return a circuit as a `cirq.Circuit`.

    Args:
        netlist: The circuit.

    Returns:
        The same gates. The qubits are `LineQubit`s, unless the circuit has registers other than
        one named `q`: then `a[2]` is `NamedQubit("a_2")`. The bit `c[0]` is the key "c_0".

    Raises:
        NetgenError: Cirq is not installed, or a measurement has a condition, which Cirq forbids.
    """
    with _needing("cirq"):
        from netgen.formats.libraries.cirq_export import exported
    return exported(_checked(netlist))


def from_cirq(circuit: Any) -> Netlist:
    """Return a `cirq.Circuit` as a netlist.

    Args:
        circuit: The circuit, with all its parameters resolved. Its qubits are taken in sorted
            order, or in the order of a first gate that is the identity on all of them.

    Returns:
        The same circuit. Each measurement key is a classical register, except
        that keys such as "c_0" and "c_1" make up one. Named qubits form registers likewise.

    Raises:
        NetgenError: Cirq is not installed, or an operation such as noise is not supported. The
            message names it.
    """
    with _needing("cirq"):
        from netgen.formats.libraries.cirq_import import imported
    return imported(circuit)


def _checked(netlist: object) -> Netlist:
    if not isinstance(netlist, Netlist):
        raise NetgenError(f"expected a netgen Netlist, not a {type(netlist).__name__}")
    return netlist


@contextmanager
def _needing(library: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise NetgenError(
            f"this needs {library.title()}, which cannot be imported ({error}); "
            f"install it with: pip install {_PACKAGES[library]}"
        ) from error
