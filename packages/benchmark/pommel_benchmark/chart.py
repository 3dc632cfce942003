"""The speed-ups of one section as an SVG bar chart."""
import math
from xml.sax.saxutils import escape

from .results import Results

COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7"]
LEFT, WIDTH, TOP, BAR, GAP = 150, 520, 62, 13, 10


def label(x: float, y: float, words: str, anchor: str = "start", size: int = 12) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="{size}">{escape(words)}</text>'


def box(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{BAR - 1}" fill="{colour}"/>'


def chart(results: Results, section: str) -> str:
    comparisons = [one for one in results.comparisons if one.section == section]
    rows = list(dict.fromkeys(one.row for one in comparisons))
    rank_counts = sorted({one.ranks for one in comparisons})
    most = math.ceil(max([2.0] + [one.speedup or 0 for one in comparisons]))
    pitch = BAR * len(rank_counts) + GAP
    bottom = TOP + pitch * len(rows)

    parts = [label(LEFT, 22, "Speed-up of Pommel Auto over the best peer, set-up plus solve", size=15)]
    for tick in sorted({1, *range(0, most + 1, math.ceil(most / 10))}):
        x = LEFT + WIDTH * tick / most
        parts += [f'<path d="M{x:.1f} {TOP - 5}V{bottom}" stroke="{"#333" if tick == 1 else "#ddd"}"/>',
                  label(x, bottom + 16, f"{tick}×", "middle")]
    parts += [label(LEFT - 8, TOP + pitch * i + (pitch - GAP) / 2 + 4, row, "end") for i,
              row in enumerate(rows)]
    for series, ranks in enumerate(rank_counts):
        colour = COLOURS[series % len(COLOURS)]
        parts += [box(LEFT + 90 * series, 34, BAR, colour),
                  label(LEFT + 90 * series + 18, 44, f"{ranks} rank{'s' if ranks > 1 else ''}")]
        for one in (one for one in comparisons if one.ranks == ranks):
            y = TOP + pitch * rows.index(one.row) + BAR * series
            length = WIDTH * (one.speedup or 0) / most
            absence = "no peer solved it" if one.pommel.solved else f"Pommel: {one.pommel.status}"
            words = f"{one.speedup:.2f}" if one.speedup else absence
            parts += [box(LEFT, y, length, colour), label(LEFT + length + 4, y + 10, words, size=11)]
    width, height = LEFT + WIDTH + 50, bottom + 28
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif">',
        '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>\n"])
