"""The rows about frames. Each yields its figures."""
import bisect
import math
import shutil
import statistics

import glmark
from rig import ROUND_TRIP_MS, Figure, median_ratio

REST_MS = 2000


def loopback(rig):
    """glmark2's score over loopback TCP, against the local driver and virgl"""
    (local, local_text), (virgl, virgl_text), (telegl, text) = glmark.scores(
        rig, rig.local, rig.virgl(), rig.telegl(quality="lossless"))
    yield Figure("Score over loopback, lossless, ÷ local", median_ratio(telegl, local), at_least=0.7,
                 detail=f"TeleGL {text}; local {local_text}")
    yield Figure("Score of virgl ÷ local", median_ratio(virgl, local), detail=virgl_text)
    yield Figure("Score over loopback, lossless, ÷ virgl", median_ratio(telegl, virgl), at_least=1.25)


def links(rig):
    """the score at 30 ms, with 100 and with 20 Mbit/s"""
    (local, local_text), *slow = glmark.scores(rig, rig.local, rig.telegl(100), rig.telegl(20))
    for mbit, target, (scores, text) in zip((100, 20), (0.6, 0.55), slow):
        yield Figure(f"Score at {mbit} Mbit/s ÷ local", median_ratio(scores, local), at_least=target,
                     detail=f"TeleGL {text}; local {local_text}")


def tls(rig):
    """what TLS costs of the score over loopback"""
    (plain, _), (secure, text) = glmark.scores(rig, rig.telegl(quality="lossless"), rig.telegl_with_tls())
    yield Figure("Score over loopback with TLS ÷ without", median_ratio(secure, plain), at_least=0.9, detail=text)


def mean_squared_error(*paths):
    import numpy  # Not before the command has installed it.
    a, b = (numpy.fromfile(path, numpy.uint8).reshape(-1, 4)[:, :3].astype(numpy.float32) for path in paths)
    return float(numpy.mean((a - b) ** 2))


def lag_and_frame_ms(probed):
    """The 95th percentile of lag, and the mean frame time. A frame that the watcher missed takes the next one's time.

    The first frame is left out, with those that wait behind it: it bears the scene's uploads and compiling."""
    times, numbers = zip(*[entry for entry in probed.seen if entry[0] > probed.swap_ns[0]])
    first = numbers.index(min(number for number in numbers if number))
    times, numbers = times[first:], numbers[first:]
    swaps = [(number, time) for number, time in enumerate(probed.swap_ns, 1) if time > times[0]]
    lags = [times[bisect.bisect_left(numbers, number)] - time for number, time in swaps]
    frame_ns = (swaps[-1][1] - swaps[0][1]) / (len(swaps) - 1)
    return statistics.quantiles(lags, n=20, method="inclusive")[-1] / 1e6, frame_ns / 1e6


def lag(rig):
    """from a swap to its pixels in the window, against round trip + 3 frame times + 10 ms"""
    for name, way, round_trip_ms in [("over loopback", rig.telegl(), 0),
                                     ("at 100 Mbit/s", rig.telegl(100), ROUND_TRIP_MS),
                                     ("at 20 Mbit/s", rig.telegl(20), ROUND_TRIP_MS),
                                     ("at 20 Mbit/s, lossless", rig.telegl(20, "lossless"), ROUND_TRIP_MS)]:
        results = []
        for scene in rig.scenes:
            lag_ms, frame_ms = lag_and_frame_ms(rig.probe(way, glmark.command([scene]), watch_ms=1, seconds=3))
            results.append((lag_ms / (round_trip_ms + 3 * frame_ms + 10), f"{lag_ms:.0f}"))
        yield Figure(f"Lag {name} ÷ its bound, worst scene", max(results)[0], at_most=1,
                     detail="ms " + " ".join(text for _, text in results)
                     + "; ratios " + " ".join(f"{ratio:.2f}" for ratio, _ in results))


def compare_scene(rig, way, scene):
    """The PSNR of a moving scene, and the seconds from its last frame until the window is exact."""
    rate, = glmark.frame_rates(rig, way, [scene])
    frames = round(rate * glmark.SECONDS)
    settings = {"frames": frames, "step_ns": round(1e9 / rate), "grab_every": max(frames // 30, 1)}
    remote = rig.probe(way, glmark.command([scene]), watch_ms=REST_MS, **settings)
    local = rig.probe(rig.local, glmark.command([scene]), watch_ms=1, lockstep=1, **settings)
    errors = {path.stem: mean_squared_error(path, local.directory / path.name)
              for path in remote.directory.glob("*.bgra")}
    shutil.rmtree(remote.directory)
    shutil.rmtree(local.directory)
    rest_s = math.inf if errors.pop("final") else (remote.seen[-1][0] - remote.swap_ns[-1]) / 1e9
    return 10 * math.log10(255 ** 2 / max(statistics.mean(errors.values()), 1e-5)), rest_s


def picture(rig):
    """PSNR on those two links, and the time until a resting picture is exact"""
    for mbit, least_db, most_s in (100, 38, 0.5), (20, 34, 1.5):
        decibels, seconds = zip(*(compare_scene(rig, rig.telegl(mbit), scene) for scene in rig.scenes))
        yield Figure(f"PSNR at {mbit} Mbit/s, worst scene", min(decibels), "dB", at_least=least_db,
                     detail=" ".join(f"{value:.1f}" for value in decibels))
        yield Figure(f"Last swap to exact picture at {mbit} Mbit/s, worst scene", max(seconds), "s", at_most=most_s,
                     detail=" ".join(f"{value:.2f}" for value in seconds))


def sizes(rig):
    """1080p and 4K: frame time, against the number of pixels"""
    scenes = rig.scenes[:1] + rig.scenes[-1:]
    base = None
    for width, height in (glmark.WIDTH, glmark.HEIGHT), (1920, 1080), (3840, 2160):
        local, telegl = rig.in_turn(
            lambda way: statistics.mean(glmark.frame_rates(rig, way, scenes, f"{width}x{height}")),
            rig.local, rig.telegl(quality="lossless"))
        pixel_rate = statistics.median(telegl) * width * height
        if base:
            yield Figure(f"Time for a pixel at {width}x{height} ÷ at 720p", base / pixel_rate, at_most=1,
                         detail=f"{statistics.median(telegl):.0f} fps, {median_ratio(telegl, local):.2f} of local")
        base = base or pixel_rate
