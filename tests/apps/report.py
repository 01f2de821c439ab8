"""The benchmark's tables, in Markdown. A figure that misses its aim is bold, and a missing one is a dash."""
import math
from dataclasses import dataclass

from figures import lag_of_bound, of_local, of_loopback, rate, steady_round_trips, until_scene, upload_kb

LINKS = ("loopback", "1ms", "30ms", "100ms")
SHOWN_CALLS = 4
# A third of the 9,159 bytes that release 41a1e09 uploads for a frame of this scene.
OPENARENA_KB = 3.05


@dataclass
class Aim:
    name: str
    figure: object  # A function of one app's results
    limit: float
    at_least: bool = False
    digits: int = 2

    def is_met(self, value):
        return value >= self.limit if self.at_least else value <= self.limit

    def show(self, value):
        text = number(value, self.digits)
        return text if self.is_met(value) or math.isnan(value) else f"**{text}**"

    def cell(self, app):
        return self.show(self.figure(app))

    def row(self, text, met):
        return [self.name, f"{'≥' if self.at_least else '≤'} {self.limit:g}", text, met]

    def row_of_one(self, value):
        met = "yes" if self.is_met(value) else "no"
        return self.row(self.show(value), "not measured" if math.isnan(value) else met)

    def row_of_each(self, results):
        values = {name: self.figure(app) for name, app in results.items()}
        known = {name: value for name, value in values.items() if not math.isnan(value)}
        worst = (min if self.at_least else max)(known, key=known.get, default=None)
        return self.row(f"{self.show(known[worst])} at worst ({worst})" if known else "–",
                        f"{sum(map(self.is_met, known.values()))} of {len(values)} apps")

    def row_of_mean(self, results):
        logs = [math.log(self.figure(app)) for app in results.values()]
        return self.row_of_one(math.exp(sum(logs) / len(logs)) if logs else math.nan)


def first_start_beyond_programs(app):
    return until_scene(app, "first", "round_trips") - until_scene(app, "first", "programs")


def worst_lag(app):
    lags = [lag_of_bound(app, link) for link in LINKS]
    return math.nan if any(map(math.isnan, lags)) else max(lags)


STEADY = Aim("Round trips in a steady frame at 30 ms", lambda app: steady_round_trips(app, "30ms"), 0.05)
AT_30 = Aim("Frames a second at 30 ms ÷ over loopback", lambda app: of_loopback(app, "30ms"), 0.85, True)
AT_100 = Aim("The same at 100 ms", lambda app: of_loopback(app, "100ms"), 0.7, True)
MEANS = [Aim("At 30 ms ÷ local, capped at 60, geometric mean", lambda app: of_local(app, "30ms"), 0.7, True),
         Aim("The same at 1 ms", lambda app: of_local(app, "1ms"), 0.8, True)]
SECOND = Aim("Round trips until the real scene, second start", lambda app: until_scene(app, "30ms", "round_trips"), 15,
             digits=0)
FIRST = Aim("The same on a first start, less one for each compile or link", first_start_beyond_programs, 60, digits=0)
LAG = Aim("Lag ÷ its bound, on the worst of the four links", worst_lag, 1)
OF_ONE_APP = [
    ("openarena", Aim("OpenArena's start and map load at 30 ms, second start, ÷ local",
                      lambda app: until_scene(app, "30ms", "seconds") / until_scene(app, "local", "seconds"), 1.5)),
    *((name, Aim(f"Upload in a steady frame of {title}, KB", lambda app: upload_kb(app, "30ms"), limit))
      for name, title, limit in [("freecad", "FreeCAD", 2), ("pyopengl", "PyOpenGL's teapot", 1),
                                 ("openarena", "OpenArena", OPENARENA_KB)]),
]


def number(value, digits=2):
    return "–" if math.isnan(value) else f"{value:.{digits}f}"


def frame_rate(value):
    return number(value, int(value < 10))


def calls(waits, frames=1, most=SHOWN_CALLS):
    return ", ".join(f"`{name}` {round(count / max(frames, 1), 2):g}" for name, count in list(waits.items())[:most])


def picture(app):
    """The first thing that went wrong in any start, or else the verdict at 30 ms."""
    for name, start in app.items():
        if "failure" in start or not start.get("picture", {}).get("right", True):
            return f"**{name}: {start.get('failure') or start['picture']['verdict']}**"
    return app.get("30ms", {}).get("picture", {}).get("verdict", "–")


def table(heads, rows):
    return "\n".join("| " + " | ".join(row) + " |" for row in [heads, ["---"] * len(heads), *rows])


def aims_table(results):
    return table(["Measure", "Aim", "Figure", "Met"], [
        *(aim.row_of_each(results) for aim in (STEADY, AT_30, AT_100)),
        *(aim.row_of_mean(results) for aim in MEANS),
        *(aim.row_of_each(results) for aim in (SECOND, FIRST, LAG)),
        *(aim.row_of_one(aim.figure(results.get(name, {}))) for name, aim in OF_ONE_APP)])


def rates_table(results):
    return table(["App", "Local", "Loopback", "1 ms", "30 ms", "100 ms", "30 ms ÷ loopback", "100 ms ÷ loopback",
                  "1 ms ÷ local", "30 ms ÷ local"],
                 [[name, *(frame_rate(rate(app, start)) for start in ("local", *LINKS)), AT_30.cell(app),
                   AT_100.cell(app), number(of_local(app, "1ms")), number(of_local(app, "30ms"))]
                  for name, app in results.items()])


def steady_table(results):
    def row(name, app):
        steady = app.get("30ms", {}).get("steady", {"waits": {}, "swaps": 0})
        return [name, STEADY.cell(app), calls(steady["waits"], steady["swaps"]), number(upload_kb(app, "30ms")),
                ", ".join(LAG.show(lag_of_bound(app, link)) for link in LINKS), picture(app)]
    return table(["App", "Round trips", "Calls that wait", "Upload, KB", "Lag ÷ bound: loopback, 1, 30, 100 ms",
                  "Picture"], [row(*each) for each in results.items()])


def starts_table(results):
    def row(name, app):
        return [name, *(number(until_scene(app, "first", what), 0) for what in ("round_trips", "programs")),
                FIRST.cell(app), SECOND.cell(app), calls(app.get("30ms", {}).get("scene", {}).get("waits", {})),
                ", ".join(number(until_scene(app, start, "seconds"), 1) for start in ("local", "first", "30ms"))]
    return table(["App", "First start", "Compiles and links", "The rest", "Second start", "Its calls that wait most",
                  "Seconds: local, first, second"], [row(*each) for each in results.items()])


def tables(results):
    return "\n\n".join(["### Aims", aims_table(results), "### Frames a second", rates_table(results),
                        "### A steady frame at 30 ms", steady_table(results),
                        "### Round trips until the real scene, at 30 ms", starts_table(results)])


def summary(start):
    """All that one start showed, for someone who watches the run."""
    if "failure" in start:
        return f"FAILED: {start['failure']}\n    waits so far: {calls(start['waits'], most=None)}"
    scene, steady = start["scene"], start["steady"]
    lines = [f"scene after {scene['seconds']:.1f} s, {steady['frames'] / steady['seconds']:.1f} frames a second"]
    if scene["round_trips"]:
        lines += [f"{scene['round_trips']} round trips until the scene ({scene['programs']} compiles and links): "
                  + calls(scene["waits"], most=None),
                  f"in each of {steady['swaps']} frames: {steady['bytes_up'] // max(steady['swaps'], 1)} bytes up; "
                  + (calls(steady["waits"], steady["swaps"], None) or "no wait")]
    if "picture" in start:
        lines[0] += f"; picture: {start['picture']['verdict']}"
    return "\n    ".join(lines)
