"""Draws the scores of a run as an SVG bar chart."""
from xml.sax.saxutils import escape

LABEL_WIDTH, SCALE, ROW = 290, 380, 30


def draw(figures):
    bars = [figure for figure in figures if figure.name.startswith("Score") and figure.name.endswith("÷ local")]
    height = ROW * len(bars) + 50
    width = LABEL_WIDTH + round(SCALE * max([1] + [bar.value for bar in bars])) + 60
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" '
             'font-size="13">', f'<rect width="{width}" height="{height}" fill="white"/>']
    for row, bar in enumerate(bars):
        top, end = 10 + ROW * row, LABEL_WIDTH + SCALE * bar.value
        lines += [f'<text x="{LABEL_WIDTH - 10}" y="{top + 15}" text-anchor="end">{escape(bar.name)}</text>',
                  f'<rect x="{LABEL_WIDTH}" y="{top}" width="{end - LABEL_WIDTH:.0f}" height="20" '
                  f'fill="{"#7fb2e5" if bar.at_least else "#bbb"}"/>',
                  f'<text x="{LABEL_WIDTH + 6}" y="{top + 15}">{bar.value:.2f}</text>']
        if bar.at_least:
            lines.append(f'<path d="M{LABEL_WIDTH + SCALE * bar.at_least:.0f} {top - 3}v26" stroke="black" '
                         'stroke-width="2"/>')
    lines += [f'<path d="M{LABEL_WIDTH + SCALE} 4v{height - 40}" stroke="#666" stroke-dasharray="4"/>',
              f'<text x="{LABEL_WIDTH + SCALE}" y="{height - 18}" text-anchor="middle">local</text>',
              f'<text x="{LABEL_WIDTH}" y="{height - 18}">glmark2 at 720p; a black mark is the aim</text>', "</svg>"]
    return "\n".join(lines) + "\n"
