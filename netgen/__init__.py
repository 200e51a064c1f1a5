"""Build, optimise, export and check reversible netlists."""

from netgen.errors import CheckFailed, FileError, NetgenError, NetgenWarning, Undecided
from netgen.version import __version__

__all__ = ["CheckFailed", "FileError", "NetgenError", "NetgenWarning", "Undecided", "__version__"]
