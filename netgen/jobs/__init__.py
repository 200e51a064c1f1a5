"""Whole tasks: each reads its input, does the work, and writes files that it has checked."""

from typing import TYPE_CHECKING

from netgen.public_names import late_importer, late_names

if TYPE_CHECKING:
    from netgen.jobs.builds.request import Output as Output
    from netgen.jobs.builds.run import Built as Built
    from netgen.jobs.builds.run import build as build
    from netgen.jobs.builds.run import build_spec as build_spec
    from netgen.jobs.checked_export import export as export
    from netgen.jobs.conversion import convert as convert
    from netgen.jobs.fidelity_curves import plot_cnots as plot_cnots
    from netgen.jobs.fidelity_curves import plot_designs as plot_designs
    from netgen.jobs.fidelity_curves import plot_fidelity as plot_fidelity
    from netgen.jobs.optimization import optimize_file as optimize_file
    from netgen.jobs.sweeps import sweep as sweep
    from netgen.jobs.sweeps import sweep_file as sweep_file
    from netgen.jobs.synthesis import Synthesis as Synthesis
    from netgen.jobs.synthesis import synthesize as synthesize
    from netgen.jobs.synthesis import synthesize_file as synthesize_file
    from netgen.jobs.verification import Verification as Verification
    from netgen.jobs.verification import verify_file as verify_file

__getattr__ = late_importer(__name__)
__all__ = late_names(__name__)
