"""Build, optimise, export and check reversible netlists."""

from netgen.errors import NetgenError
from netgen.version import __version__

__all__ = ["NetgenError", "__version__"]
