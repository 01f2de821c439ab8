"""Fills a terminal with coloured text, and scrolls it by a line 120 times a second."""
import random
import time

import cue

generator = random.Random(1)


def print_line():
    print(*(f"\033[{generator.randrange(31, 38)}m{generator.getrandbits(24):06x}" for _ in range(11)), flush=True)


for _ in range(50):
    print_line()
for step in cue.steps():
    if step:
        print_line()
    time.sleep(1 / 120)
