"""How two pictures are compared."""
import numpy
from PIL import Image

CELL = 16
MIN_CORRELATION = 0.9
CODING_ERROR = 6  # The most that lossy coding moves the mean colour of a cell


def cells(picture):
    return numpy.asarray(picture.reduce(CELL), dtype=float)


def differing_pixels(a, b):
    if a.size != b.size:
        return a.width * a.height
    return int(numpy.any(numpy.asarray(a) != numpy.asarray(b), axis=2).sum())


def alike(a, b):
    """Whether they show the same, though one may not have been made exact yet."""
    return a.size == b.size and numpy.abs(cells(a) - cells(b)).max() <= CODING_ERROR


def has_detail(picture):
    return picture.getcolors(8) is None


def average(pictures):
    total = sum(numpy.asarray(picture, dtype=numpy.uint32) for picture in pictures)
    return Image.fromarray((total // len(pictures)).astype(numpy.uint8))


def correlation(a, b):
    """Of the mean colours of the cells, each channel about its own mean."""
    if a.size != b.size:
        return 0.0
    x, y = (each - each.mean(axis=(0, 1)) for each in (cells(a), cells(b)))
    return float((x * y).sum() / max(numpy.sqrt((x * x).sum() * (y * y).sum()), 1))


def judge(local, remote, averaged):
    """Whether the remote picture is right, and a few words on it."""
    if averaged:
        score = correlation(local, remote)
        return score >= MIN_CORRELATION, f"correlation {score:.3f}"
    count = differing_pixels(local, remote)
    return not count, f"{count} pixels differ" if count else "exact"
