"""The rows about calls and about the client. Each yields its figures."""
import re
import statistics

import glmark
from rig import ROUND_TRIP_MS, Figure, median_ratio

DRAWOVERHEAD = "/usr/lib/x86_64-linux-gnu/piglit/bin/drawoverhead"
STEP_NS = 16_666_667


def round_trips(rig):
    """round trips in frames 10 to 30 of every glmark2 scene"""
    waits = {}
    for scene in glmark.default_scenes(rig):
        counts = rig.probe(rig.telegl(0), glmark.command([scene], "160x120"), frames=30, step_ns=STEP_NS).round_trips
        waits[scene] = (counts[29] - counts[9]) / 20
    yield Figure("Round trips per steady frame, worst scene", max(waits.values()), at_most=0,
                 detail=" ".join([f"{len(waits)} scenes", *(scene for scene, count in waits.items() if count)]))


def draws(rig):
    """the first row of piglit's drawoverhead"""
    def measure(way):
        # The program cannot be told to stop after one row, so a closed pipe stops it.
        output = rig.run(way, ["sh", "-c", f"stdbuf -oL {DRAWOVERHEAD} -auto | head -n 3"])
        return float(re.search(r"no state change,\s*(\d+)", re.sub(r"\x1b\[[\d;]*m", "", output))[1])

    local, telegl = rig.in_turn(measure, rig.local, rig.telegl())
    yield Figure("Draws a second ÷ local", median_ratio(telegl, local), at_least=0.9,
                 detail=f"{statistics.median(telegl):.0f} and {statistics.median(local):.0f} thousand")


def cpu(rig):
    """the app's CPU time for a frame"""
    for scene, frames in ("jellyfish", 120), ("terrain", 14):
        def measure(way):
            cpu_ns = rig.probe(way, glmark.command([scene]), frames=frames, step_ns=STEP_NS).cpu_ns
            return (cpu_ns[-1] - cpu_ns[5]) / (frames - 6) / 1e6

        local, telegl = rig.in_turn(measure, rig.local, rig.telegl())
        yield Figure(f"Client CPU per frame of {scene} ÷ local", median_ratio(telegl, local), at_most=0.15,
                     detail=f"{statistics.median(telegl):.2f} and {statistics.median(local):.1f} ms")


def time_job(rig, way, *job, program="workload"):
    *renderer, seconds = rig.run(way, [rig.build / "tests/bench" / program, *job]).splitlines()
    if renderer and renderer[0].startswith("TeleGL") != way.renderer.startswith("TeleGL"):
        raise SystemExit(f"expected {way.renderer}, but {renderer[0]} ran the job")
    return float(seconds)


def upload(rig):
    """64 MB of random texels"""
    times = list(rig.in_turn(lambda job: time_job(rig, *job),
                             (rig.local, "tcp"), (rig.local, "upload"), (rig.telegl(), "upload")))
    yield Figure("Upload rate ÷ TCP copy and local upload", median_ratio(map(sum, zip(*times[:2])), times[2]),
                 at_least=0.7, detail="copy {:.0f}, local {:.0f}, TeleGL {:.0f} ms".format(
                     *(statistics.median(seconds) * 1000 for seconds in times)))


def scaling(rig):
    """ten times the objects, and ten times the calls"""
    for job, count in ("objects", 5000), ("calls", 100_000):
        local_few, local_many, few, many = rig.in_turn(
            lambda case: time_job(rig, case[0], job, str(case[1])),
            *((way, size) for way in (rig.local, rig.telegl()) for size in (count, count * 10)))
        yield Figure(f"Time for {count * 10:,} {job} ÷ for {count:,}", median_ratio(many, few),
                     detail=f"local {median_ratio(local_many, local_few):.1f}")


def objects(rig):
    """every path that is taken for each object, at the usual count and at ten times that"""
    for line in rig.run(rig.local, [rig.build / "tests/bench/object-paths"]).splitlines():
        path, count = line.split()[0], int(line.split()[1])
        local_few, local_many, few, many = rig.in_turn(
            lambda case: time_job(rig, case[0], path, str(case[1]), program="object-paths"),
            *((way, size) for way in (rig.local, rig.telegl()) for size in (count, count * 10)))
        local = median_ratio(local_many, local_few)
        # Growth with the square gives 100. The margin is for noise, and for caches that the larger count outgrows.
        yield Figure(f"Time for {path.replace('_', ' ')}, {count * 10:,} ÷ {count:,}", median_ratio(many, few),
                     at_most=round(1.5 * max(local, 10)),
                     detail=f"local {local:.1f}; {count * 10:,} take {statistics.median(many) * 1000:.0f} ms, locally "
                            f"{statistics.median(local_many) * 1000:.0f} ms, with {rig.last_stats()['round_trips']} "
                            "round trips")


def first_frame(rig):
    """from the start of glxgears to its first frame in the window, at 30 ms"""
    def measure(way):
        probed = rig.probe(way, ["glxgears"], frames=1, watch_ms=1)
        return (next(time for time, number in probed.seen if number == 1) - probed.started_ns) / 1e6

    local, telegl = rig.in_turn(measure, rig.local, rig.telegl(100))
    later_ms = statistics.median(b - a for a, b in zip(local, telegl))
    yield Figure("First frame, later than local", later_ms / ROUND_TRIP_MS, "round trips", at_most=8,
                 detail=f"{statistics.median(telegl):.0f} and {statistics.median(local):.0f} ms")


def memory(rig):
    """the resident size of all of glxgears, with its libraries and its frame"""
    def measure(frames):
        status = (rig.probe(rig.telegl(), ["glxgears"], frames=frames).directory / "status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) * 1024 / 1e6

    few, many = rig.in_turn(measure, 500, 5000)
    yield Figure("Client memory after 5,000 frames", statistics.median(many), "MB", at_most=16)
    yield Figure("Client memory after 5,000 frames ÷ after 500", median_ratio(many, few), at_most=1.05)
