"""What the front page says about each kind of panel."""

from typing import NamedTuple


class Card(NamedTuple):
    kind: str
    text: str
    preset: str | None = None
    """What the thumbnail shows; by default what the panel opens on."""
    chart: int | None = None
    """Which of the scene's further charts to show in place of its main plot."""


FIRST = Card("interpolation", "Drag points and scaling factors. See a graph, a chaos game and iterates.")
TOPICS = {
    "Functions and data": [
        Card("local", "Let each piece copy only a part of the graph."),
        Card("histopolation", "Match the area of every bar of a histogram."),
        Card("fit", "Fit a series of your own, and compare with splines."),
        Card("spaces", "Find the factors that keep a function smooth or integrable.", chart=1),
    ],
    "Attractors": [
        Card("ifs", "Move affine maps, play the chaos game and read addresses."),
        Card("local-ifs", "Give each map a domain, and see what survives."),
        Card("collage", "Cover a shape with copies of itself.", chart=0),
        Card("transformation", "Carry a picture from one attractor to another."),
    ],
    "Changing levels, curves and surfaces": [
        Card("nonstationary", "Use another operator at each scale."),
        Card("nonstationary-sets", "Zoom from one system's pattern into another's."),
        Card("curves", "Wrap real, complex and matrix values around a curve."),
        Card("surfaces", "Raise a landscape through a grid of heights."),
    ],
    "Numerical methods": [
        Card("transforms", "Integrate a rough graph and read its spectrum.", chart=1),
        Card("solver", "Solve differential equations and inverse problems.", "Deblurring two peaks"),
        Card("polynomials", "Draw polynomials and Bézier curves with two maps.", "Bézier curve"),
        Card("matrix", "See the sparse matrix behind a function on a grid.", chart=0),
    ],
}
CARDS = [FIRST, *(card for cards in TOPICS.values() for card in cards)]
