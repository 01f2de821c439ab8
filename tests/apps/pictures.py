"""How two pictures are compared."""
import numpy
from PIL import Image

CELL = 16


def differing_pixels(a, b):
    if a.size != b.size:
        return a.width * a.height
    return int(numpy.any(numpy.asarray(a) != numpy.asarray(b), axis=2).sum())


def has_detail(picture):
    return picture.getcolors(8) is None


def average(pictures):
    total = sum(numpy.asarray(picture, dtype=numpy.uint32) for picture in pictures)
    return Image.fromarray((total // len(pictures)).astype(numpy.uint8))


def correlation(a, b):
    """Of the mean colours of the cells, each channel about its own mean."""
    if a.size != b.size:
        return 0.0
    cells = [numpy.asarray(picture.reduce(CELL), dtype=float) for picture in (a, b)]
    x, y = (each - each.mean(axis=(0, 1)) for each in cells)
    return float((x * y).sum() / max(numpy.sqrt((x * x).sum() * (y * y).sum()), 1))
