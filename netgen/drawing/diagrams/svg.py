"""Circuit diagrams as SVG. The text is written directly, so that no plotting library is loaded."""

from collections.abc import Iterable
from html import escape

from netgen.drawing.diagrams.layout import Diagram, Overview, lay_out
from netgen.drawing.diagrams.scene import (
    BLACK,
    FONT_SIZE,
    WHITE,
    Circle,
    Line,
    Rectangle,
    Shape,
    Text,
    scene_of,
)
from netgen.netlist import Netlist


def draw_svg(netlist: Netlist, gates: range | None = None, by_blocks: bool = False) -> str:
    """Draw a small circuit gate by gate, and a large one by blocks.

    Args:
        netlist: The circuit.
        gates: Draw only these gates, counted from 0.
        by_blocks: Draw by blocks even if the circuit is small.

    Returns:
        The text of an SVG file.

    Raises:
        NetgenError: If the range is empty or holds more than 5,000 gates.
    """
    return as_svg(lay_out(netlist, gates, by_blocks))


def as_svg(layout: Diagram | Overview) -> str:
    """Return the SVG text of a circuit that is already laid out."""
    scene = scene_of(layout)
    return document(scene.width, scene.height, scene.title, map(element, scene.shapes))


def document(width: float, height: float, title: str, elements: Iterable[str]) -> str:
    """Return an SVG file with the given elements on a white background."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" role="img" '
        f'font-family="sans-serif" font-size="{FONT_SIZE}">'
        f'<title>{escape(title)}</title><rect width="100%" height="100%" fill="{WHITE}"/>\n'
        + "\n".join(elements)
        + "\n</svg>\n"
    )


def element(shape: Shape) -> str:
    """Return the SVG element for one shape."""
    match shape:
        case Line(x1, y1, x2, y2, colour):
            return f'<path d="M{x1:g} {y1:g}L{x2:g} {y2:g}" stroke="{colour}"/>'
        case Circle(x, y, radius, fill):
            return f'<circle cx="{x:g}" cy="{y:g}" r="{radius:g}" fill="{fill}" stroke="{BLACK}"/>'
        case Rectangle(x, y, width, height, fill):
            outline = f' stroke="{BLACK}"' if fill == WHITE else ""
            place = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
            return f'<rect {place} fill="{fill}"{outline}/>'
        case Text(x, y, words, anchor, colour, is_vertical):
            style = "" if colour == BLACK else f' fill="{colour}"'
            if is_vertical:
                style += f' transform="rotate(-90 {x:.1f} {y:.1f})"'
            place = f'x="{x:.1f}" y="{y + 4:.1f}" text-anchor="{anchor}"'
            return f"<text {place}{style}>{escape(words)}</text>"
