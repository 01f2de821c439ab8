"""glmark2 as the benchmarks run it."""
import re
import statistics

SCENES = ["build:use-vbo=true", "build:use-vbo=false", "texture", "shading:shading=phong", "buffer:update-method=map",
          "ideas", "desktop:effect=shadow", "jellyfish", "pulsar"]
WIDTH, HEIGHT = 1280, 720
SIZE = f"{WIDTH}x{HEIGHT}"
SECONDS = 2


def command(scenes, size=SIZE, seconds=1000):
    benchmarks = [word for scene in scenes for word in ("-b", f"{scene}:duration={seconds}")]
    return ["glmark2", "--visual-config", "a=0:buf=24", "-s", size, *benchmarks]


def frame_rates(rig, way, scenes, size=SIZE):
    output = rig.run(way, command(scenes, size, SECONDS))
    rates = [1000 / float(ms) for ms in re.findall(r"FrameTime: ([\d.]+)", output)]
    if len(rates) != len(scenes):
        raise SystemExit(f"only {len(rates)} of {len(scenes)} scenes ran on {way.renderer}")
    if way.renderer.startswith("TeleGL"):
        # Frames that are on their way when glmark2 destroys its window do not count.
        stats = rig.last_stats()
        rates = [rate * stats["frames_presented"] / stats["frames_swapped"] for rate in rates]
    return rates


def scores(rig, *ways):
    """For each way, its score in every run, and a line with its median frame rate in each scene."""
    for runs in rig.in_turn(lambda way: frame_rates(rig, way, rig.scenes), *ways):
        scores = [statistics.mean(rates) for rates in runs]
        rates = " ".join(f"{statistics.median(scene):.0f}" for scene in zip(*runs))
        yield scores, f"{statistics.median(scores):.0f} ({rates})"


def default_scenes(rig):
    output = rig.run(rig.local, command([""], "64x64", 0.001))
    found = re.findall(r"(?m)^\[(\S+)\] (.*): FPS", output)
    return [name if options == "<default>" else f"{name}:{options}" for name, options in found]
