"""What the readers of logic share: a graph built from named nets, in any order."""

from netgen.formats.nets.draft import Nets
from netgen.formats.nets.ports import distinct_port_names, distinct_words, needed_nodes, with_buses
from netgen.formats.nets.resolution import finish

__all__ = ["Nets", "distinct_port_names", "distinct_words", "finish", "needed_nodes", "with_buses"]
