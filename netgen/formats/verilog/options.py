"""The options for reading a Verilog design, and for writing a circuit as a Verilog module."""

import operator
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from netgen.errors import NetgenError
from netgen.textfile import quoted


@dataclass(frozen=True)
class VerilogOptions:
    """How to read a Verilog design.

    Attributes:
        more_files: The design's files after the first.
        top: The module to read. By default it is the one that no other uses.
        includes: Folders in which to look for included files.
        defines: The text of each macro.
        parameters: Values for the top module's parameters.
        where_they_apply: Whether to pass over a `top` or a parameter that the design lacks.
    """

    more_files: Sequence[str | os.PathLike[str]] = ()
    top: str | None = None
    includes: Sequence[str | os.PathLike[str]] = ()
    defines: Mapping[str, str | int] = field(default_factory=dict)
    parameters: Mapping[str, str | int] = field(default_factory=dict)
    where_they_apply: bool = False

    def __post_init__(self) -> None:
        for paths in (self.more_files, self.includes):
            if isinstance(paths, str | os.PathLike):
                raise NetgenError(f"give a list of paths, not {quoted(str(paths))} alone")
        for name in (*self.defines, *self.parameters):
            if not re.fullmatch(r"[A-Za-z_][\w$]*", name, re.ASCII):
                raise NetgenError(f"{quoted(name)} is not a Verilog name; write NAME=VALUE")
        for name, value in self.parameters.items():
            if not str(value).strip() or re.search(r"[;\n`]|/[/*]", str(value)):
                raise NetgenError(f"--param {name} needs a constant, as in {name}=8")

    @property
    def is_given(self) -> bool:
        """Whether any option is set."""
        return any((self.more_files, self.top, self.includes, self.defines, self.parameters))

    @property
    def need_logic(self) -> bool:
        """Whether they ask for something that a file of reversible gates cannot give."""
        must_fit = not self.where_they_apply and (self.top or self.parameters)
        return bool(self.more_files or must_fit)


@dataclass(frozen=True)
class ModuleStyle:
    """The form of the Verilog that is written for a circuit.

    Attributes:
        pipeline: The most gates between two registers. Without it the module has no clock.
        data_ports: Whether to tie off constant qubits inside the module, and to leave out ancilla
            and garbage outputs. A pipeline always does so.
        clock_enable: Whether a pipeline has an input `ce`, and stands still while that is low.
        hierarchy: Whether each named block is a module of its own.
        original_ports: Whether the module has the name and the ports of the logic that the circuit
            was made from.
    """

    pipeline: int | None = None
    data_ports: bool = False
    clock_enable: bool = False
    hierarchy: bool = False
    original_ports: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "pipeline", _valid_pipeline(self.pipeline))
        if self.clock_enable and self.pipeline is None:
            raise NetgenError("--clock-enable applies only to a pipeline; add --pipeline K")
        if self.hierarchy and self.pipeline is not None:
            raise NetgenError(
                "a pipeline's stages cut across the blocks; leave out --hierarchy or --pipeline"
            )

    @property
    def ties_off_constants(self) -> bool:
        """Whether the module has ports for the data alone."""
        return bool(self.data_ports or self.pipeline or self.original_ports)

    @property
    def flags(self) -> list[str]:
        """The command-line options that ask for this style. The plain module has none."""
        return [f"--{name.replace('_', '-')}" for name, value in vars(self).items() if value]


def _valid_pipeline(pipeline: int | None) -> int | None:
    """Return the option as a plain integer. Raises `NetgenError` unless it is None or above 0."""
    try:
        if pipeline is None:
            return None
        if not isinstance(pipeline, bool) and operator.index(pipeline) >= 1:
            return operator.index(pipeline)
    except TypeError:
        pass
    raise NetgenError(f"--pipeline must be a whole number of gates, 1 or more, not {pipeline!r}")
