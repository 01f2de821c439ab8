"""What is measured in one start of an app: the way to its real scene, and then its steady frames."""
import bisect
import math
import subprocess
import time

import pictures
from desktop import REST_S, Failure

SETTLING_S = 1
LEAST_S, MOST_S, ENOUGH_FRAMES = 3, 8, 40
METER_TICK_NS = 1_000_000
LONG_REST_S = 20


def moment(desktop):
    counters = desktop.counters()
    waits = counters.waits()
    # A compile or a link is waited for once at most, and only if it is new.
    return {"seconds": time.monotonic() - desktop.started, "waits": dict(waits.most_common()),
            "round_trips": counters.round_trips, "programs": waits["glCompileShader"] + waits["glLinkProgram"]}


def reach_still_scene(desktop, expected):
    """Gives the picture at which the window comes to rest, and the moment when it first looked like that.

    A start can pause on the way, so a picture other than the expected one gets long to change."""
    history = []
    while True:
        picture, now = desktop.detailed_screenshot(), moment(desktop)
        if not history or picture != history[-1][0]:
            history.append((picture, now))
        rested_s = now["seconds"] - history[-1][1]["seconds"]
        if picture == expected or rested_s > (LONG_REST_S if expected else REST_S):
            return picture, next(then for earlier, then in history if pictures.alike(earlier, picture))
        if time.monotonic() > desktop.deadline:
            raise Failure("the picture does not rest")
        time.sleep(0.1)


def reach_moving_scene(desktop):
    """Gives the moment when the window shows a frame that the app began after it had started."""
    desktop.window()
    if desktop.server:
        swapped = desktop.counters().frames_swapped
        desktop.wait_until(lambda: desktop.counters().frames_presented > swapped, "a frame")
    else:
        before = desktop.screenshot(None)
        desktop.wait_until(lambda: desktop.screenshot(None) != before, "a frame")
    desktop.detailed_screenshot()
    return moment(desktop)


def watch(desktop, meter, window, seconds):
    """The times of meter.c's events: a list for "drawn", and by the frame's number for the other two."""
    command = [meter, window, str(round(1000 * seconds))] + [desktop.home / "counters"] * bool(desktop.server)
    done = subprocess.run(command, env=desktop.environment, capture_output=True, text=True)
    if done.returncode:
        raise Failure(done.stderr.strip())
    events = {"drawn": [], "swapped": {}, "presented": {}}
    for event, time_ns, *number in map(str.split, done.stdout.splitlines()):
        if number:
            events[event][int(number[0])] = int(time_ns)
        else:
            events[event].append(int(time_ns))
    return events


def lag_ms(events):
    """The 95th percentile of the time from a frame's swap until the X server has drawn it.

    The client counts a frame just after it has handed it to the thread that talks to X. So the frame's drawing is the
    first from about then on, unless it changed no pixel and the next frame comes first."""
    drawn, presented, lags = events["drawn"] + [math.inf], events["presented"], []
    for number in events["swapped"].keys() & presented.keys():
        shown = drawn[bisect.bisect_left(drawn, presented[number] - METER_TICK_NS)]
        if shown >= presented.get(number + 1, math.inf):
            shown = presented[number]
        lags.append(shown - events["swapped"][number])
    return sorted(lags)[math.ceil(0.95 * len(lags)) - 1] / 1e6 if lags else None


def steady_frames(desktop, meter, relay):
    """Counts for a few seconds, and for longer in an app that is slow."""
    window = desktop.output_of("xdotool", "getactivewindow").strip()
    shown = "presented" if desktop.server else "drawn"
    rate = len(watch(desktop, meter, window, SETTLING_S)[shown]) / SETTLING_S
    seconds = min(max(ENOUGH_FRAMES / max(rate, 1), LEAST_S), MOST_S)
    bytes_before, before = relay.bytes_up(), desktop.counters()
    events = watch(desktop, meter, window, seconds)
    after, bytes_after = desktop.counters(), relay.bytes_up()
    return {"seconds": seconds, "frames": len(events[shown]), "swaps": after.frames_swapped - before.frames_swapped,
            "waits": dict((after.waits() - before.waits()).most_common()), "bytes_up": bytes_after - bytes_before,
            "lag_ms": lag_ms(events)}
