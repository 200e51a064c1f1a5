"""Counts, depth, ancilla lifetimes, drawings and the report."""

from netgen.analysis.figures import Cost, Stats, stats
from netgen.analysis.page import report
from netgen.analysis.svg import draw_svg
from netgen.analysis.terminal import draw_text

__all__ = ["Cost", "Stats", "draw_svg", "draw_text", "report", "stats"]
