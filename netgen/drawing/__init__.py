"""Circuit diagrams, tables, plots and the HTML report."""

from netgen.drawing.diagrams.pictures import draw
from netgen.drawing.diagrams.svg import draw_svg
from netgen.drawing.diagrams.terminal import draw_text
from netgen.drawing.html_report import report
from netgen.drawing.plots import Plot

__all__ = ["Plot", "draw", "draw_svg", "draw_text", "report"]
