"""Draws each app's frame rates as an SVG bar chart."""
import math
from xml.sax.saxutils import escape

from figures import CAP, rate

BARS = {"local": ("local", "#bbb"), "loopback": ("loopback", "#a9cdf0"), "30ms": ("30 ms", "#2468ac"),
        "100ms": ("100 ms", "#e39b3c")}
LEFT, TOP, WIDTH = 130, 56, 680
PIXELS_PER_FRAME, BAR, ROW = 8, 9, 46


def text(x, y, words, attributes=""):
    return f'<text x="{x:.0f}" y="{y}" {attributes}>{escape(words)}</text>'


def box(x, y, width, height, colour):
    return f'<rect x="{x}" y="{y}" width="{width:.0f}" height="{height}" fill="{colour}"/>'


def draw(results):
    height = TOP + ROW * len(results)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" '
             'font-size="13">', box(0, 0, WIDTH, height, "white"),
             text(LEFT, 18, f"Frames a second that reach the window; bars end at {CAP}")]
    for column, (label, colour) in enumerate(BARS.values()):
        parts += [box(LEFT + 110 * column, 30, 12, 12, colour), text(LEFT + 110 * column + 18, 41, label)]
    for row, (name, app) in enumerate(results.items()):
        parts.append(text(LEFT - 10, TOP + ROW * row + 2 * BAR + 4, name, 'text-anchor="end"'))
        for place, (start, (_, colour)) in enumerate(BARS.items()):
            value, top = rate(app, start), TOP + ROW * row + BAR * place
            if not math.isnan(value):
                width = PIXELS_PER_FRAME * min(value, CAP)
                parts += [box(LEFT, top, width, BAR - 1, colour),
                          text(LEFT + width + 4, top + BAR - 1, f"{value:.{int(value < 10)}f}", 'font-size="9"')]
    return "\n".join(parts + ["</svg>"]) + "\n"
