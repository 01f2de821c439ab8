"""Starts each app in each of the ways in links.py, and keeps the figures in results.json as it goes."""
import json
import sys
import tempfile
from pathlib import Path

import chart
import measures
import pictures
import report
from catalogue import APPS
from desktop import Desktop, Failure
from links import STARTS, Link, Relay
from servers import render_server

# A moving scene's picture takes seconds, so only these starts have one.
AVERAGED_STARTS = ("local", "30ms")


class Trial:
    """The starts of one app, which share a server and their caches."""

    def __init__(self, args, app, server, folder):
        self.args, self.app, self.server, self.folder = args, app, server, folder
        self.local_picture = None

    def path(self, start, suffix):
        return self.args.results / f"{self.app.name}-{start}.{suffix}"

    def reach_scene(self, desktop):
        """Gives a still scene's picture, and the figures of the way to it."""
        if self.app.kind == "still":
            return measures.reach_still_scene(desktop, self.local_picture)
        return None, measures.reach_moving_scene(desktop)

    def measure(self, start, desktop, relay):
        picture, scene = self.reach_scene(desktop)
        shown, figures = picture, {"scene": scene}
        desktop.set_moving()
        # This comes first, so that every start is timed in the same seconds of a scene that changes.
        figures["steady"] = measures.steady_frames(desktop, self.args.build / "tests/apps/meter", relay)
        if self.app.kind == "moving" and start in AVERAGED_STARTS:
            shown, picture = desktop.moving_picture()
        if shown:
            shown.save(self.path(start, "png"))
        if desktop.process.poll() is not None:
            raise Failure(f"it ended with status {desktop.process.returncode}")
        if not figures["steady"]["frames"]:
            raise Failure("no frame reached the window")
        if not desktop.server:
            self.local_picture = picture
            return figures
        if not desktop.counters().renderer.startswith(b"TeleGL ("):
            raise Failure("TeleGL did not draw")
        if picture and self.local_picture:
            right, verdict = pictures.judge(self.local_picture, picture, self.app.kind == "moving")
            figures["picture"] = {"right": right, "verdict": verdict}
        return figures

    def start(self, name):
        link = STARTS[name]
        with (Relay(self.args.build, self.server, link or Link(), self.folder / "relay.log") as relay,
              Desktop(self.app, self.args.build, link and relay.address, self.path(name, "log"),
                      cache=self.folder / ("client" if link else "local")) as desktop):
            try:
                return self.measure(name, desktop, relay)
            except Failure as failure:
                desktop.screenshot(None).save(self.path(name, "png"))
                return {"failure": str(failure), "waits": dict(desktop.counters().waits().most_common())}


def measure_app(args, app):
    """Every cache is empty at first: the client's, the server's, the driver's and the app's own."""
    with (tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
          render_server(args.build, args.results / f"{app.name}-telegld.log",
                        {"XDG_CACHE_HOME": f"{folder}/server"}) as (_, server)):
        trial, figures = Trial(args, app, server, Path(folder)), {}
        if app.rehearsed and "local" in args.starts:
            trial.start("local")
        for name in STARTS:
            if name in args.starts:
                figures[name] = trial.start(name)
                print(f"{app.name}, {name}: {report.summary(figures[name])}", file=sys.stderr, flush=True)
                # The later starts rest on these two: on the local picture, and on the caches.
                if name in ("local", "first") and "failure" in figures[name]:
                    break
        return figures


def has_passed(figures, starts):
    return all(name in figures and "failure" not in figures[name] and figures[name].get("picture", {}).get("right", 1)
               for name in starts)


def run(args, apps):
    """Gives the number of apps that failed or showed a wrong picture. A missed aim is no failure."""
    path = args.results / "results.json"
    results = json.loads(path.read_text()) if path.exists() else {}
    for app in apps:
        if args.report or (args.resume and has_passed(results.get(app.name, {}), args.starts)):
            continue
        results[app.name] = measure_app(args, app)
        # A run that is stopped must not leave half a file.
        path.with_suffix(".new").write_text(json.dumps(results, indent=1) + "\n")
        path.with_suffix(".new").replace(path)
    ordered = {app.name: results[app.name] for app in APPS if app.name in results}
    tables = report.tables(ordered)
    print(tables)
    (args.results / "tables.md").write_text(tables + "\n")
    (args.chart or args.results / "apps.svg").write_text(chart.draw(ordered))
    return sum(not has_passed(results.get(app.name, {}), args.starts) for app in apps)
