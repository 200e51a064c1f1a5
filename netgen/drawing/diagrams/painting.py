"""Paint a circuit's scene with matplotlib, for PDF and PNG."""

from matplotlib import collections, patches
from matplotlib.figure import Figure

from netgen.drawing.diagrams.scene import (
    BLACK,
    FONT_SIZE,
    WHITE,
    Circle,
    Line,
    Rectangle,
    Scene,
    Text,
)
from netgen.drawing.plots import Plot

_PIXELS_PER_INCH, _POINTS_PER_PIXEL = 96, 0.75
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def painted(scene: Scene) -> Plot:
    """Return a plot that looks like the scene's SVG."""
    figure = Figure(figsize=(scene.width / _PIXELS_PER_INCH, scene.height / _PIXELS_PER_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
    axes.set_axis_off()
    # One collection keeps the order of painting, and is far quicker than separate patches.
    outlines = [_patch(shape) for shape in scene.shapes if not isinstance(shape, Text)]
    axes.add_collection(collections.PatchCollection(outlines, match_original=True), autolim=False)
    for shape in scene.shapes:
        if isinstance(shape, Text):
            axes.text(
                shape.x,
                shape.y,
                shape.words,
                color=shape.colour,
                fontsize=FONT_SIZE * _POINTS_PER_PIXEL,
                horizontalalignment=_ALIGNMENTS[shape.anchor],
                verticalalignment="center_baseline",
                rotation=90 if shape.is_vertical else 0,
                rotation_mode="anchor",
                parse_math=False,
            )
    return Plot(figure)


def _patch(shape: Line | Circle | Rectangle) -> patches.Patch:
    patch: patches.Patch
    match shape:
        case Line(x1, y1, x2, y2, colour):
            patch = patches.Polygon([(x1, y1), (x2, y2)], closed=False, fill=False, ec=colour)
        case Circle(x, y, radius, fill):
            patch = patches.Circle((x, y), radius, fc=fill, ec=BLACK)
        case Rectangle(x, y, width, height, fill):
            outline = BLACK if fill == WHITE else "none"
            patch = patches.Rectangle((x, y), width, height, fc=fill, ec=outline)
    patch.set_linewidth(_POINTS_PER_PIXEL)
    return patch
