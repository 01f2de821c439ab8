"""How a scripted scene and the runner talk. The scene holds its first frame, for the picture, until it is to move."""
import itertools
import os


def announce():
    """Says that the scene is set up, so that a splash screen or an empty window is not taken for it."""
    os.write(1, b"the scene is set\n")


def steps():
    """Gives 0 for each frame until the runner has made the file that SCENE_CUE names, and then counts the frames."""
    while not os.path.exists(os.environ["SCENE_CUE"]):
        yield 0
    yield from itertools.count(1)
