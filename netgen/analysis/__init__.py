"""A netlist's figures: gate counts, depth, quantum cost and ancilla lifetimes."""

from netgen.analysis.figures import Cost, Stats, stats
from netgen.analysis.gate_graph import to_networkx
from netgen.analysis.timing import Timeline, timeline
from netgen.public_names import late_importer, late_names

__getattr__ = late_importer(__name__)
__all__ = ["Cost", "Stats", "Timeline", "stats", "timeline", "to_networkx"]
__all__ += late_names(__name__)
