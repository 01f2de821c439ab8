"""Runs real apps on the local driver and through TeleGL over TCP, and compares their pictures.

Still scenes must be equal in every pixel. Moving ones are averaged over 4 s and must correlate. Then each app runs
across a round trip of 30 ms, for its frame rate and the calls that wait. The result is a Markdown table.
"""
import argparse
import concurrent.futures
import contextlib
import os
import re
import signal
import sys
import tempfile
from pathlib import Path

import pictures
from catalogue import APPS
from desktop import Desktop, Failure
from servers import audit_lines, render_server, slow_link

MIN_CORRELATION = 0.9
ROUND_TRIP_MS, MBIT_PER_S = 30, 100
SHOWN_AUDIT_LINES = 5


def parse_arguments():
    parser = argparse.ArgumentParser("tests/apps/run", description=__doc__)
    add = parser.add_argument
    add("match", nargs="?", default="", type=re.compile, help="only apps whose name matches")
    add("--light", action="store_true", help="only the apps that are quick to install and to run")
    add("--pictures-only", action="store_true", help="leave out the run across a slow link")
    add("--audit", action="store_true", help="set TELEGL_AUDIT=1: an app fails if the client answers wrongly")
    add("--round-trip", type=int, default=0, metavar="MS", help="take the pictures across a slow link")
    add("--jobs", type=int, default=1, help="apps at once (default 1); with more, the frame rates mean little")
    add("--results", type=Path, metavar="DIR", help="for pictures and logs (default: apps in the build folder)")
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    return parser.parse_args()


def take_picture(args, app, server, expected=None):
    side = "telegl" if server else "local"
    slowness = args.jobs * (1 + args.audit + args.round_trip / 10)
    with Desktop(app, app.command, args.build, server, args.results / f"{app.name}-{side}.log", slowness) as desktop:
        try:
            if app.kind == "moving":
                shown, picture = desktop.moving_picture()
            else:
                shown = picture = desktop.still_picture(expected) if app.kind == "still" else desktop.written_picture()
        except Failure as failure:
            desktop.screenshot(None).save(args.results / f"{app.name}-{side}.png")
            raise Failure(f"{failure} ({side})") from None
        shown.save(args.results / f"{app.name}-{side}.png")
        if server:
            stats = desktop.stats()
            if not stats["renderer"].startswith("TeleGL (") or not stats["calls"]:
                raise Failure("TeleGL did not draw")
        return picture


def compare_pictures(args, app, server):
    local = take_picture(args, app, None)
    remote = take_picture(args, app, server, local)
    if app.kind == "moving":
        score = pictures.correlation(local, remote)
        if score < MIN_CORRELATION:
            raise Failure(f"the correlation is {score:.3f}")
        return f"correlation {score:.3f}"
    if count := pictures.differing_pixels(local, remote):
        raise Failure(f"{count} pixels differ")
    return "exact"


def measure(args, app, server):
    command = app.moving_command or app.command
    with Desktop(app, command, args.build, server, args.results / f"{app.name}-slow.log") as desktop:
        if app.kind == "file":
            desktop.written_picture()
            return ["", f"{desktop.stats()['round_trips']} in all", ""]
        frames, seconds, waits = desktop.steady_state()
    if not frames:
        raise Failure("TeleGL presented no frame")
    calls = ", ".join(f"`{name}` {count / frames:.2g}" for name, count in waits.most_common(4))
    return [f"{frames / seconds:.{int(frames < 10 * seconds)}f}", f"{waits.total() / frames:.2g}", calls]


def try_app(args, app, server, far_server):
    """Gives the app's row of the table, whether it passed, and what the audit reported."""
    logs = [args.results / f"{app.name}-{side}.log" for side in ("telegl", "slow")]
    for log in logs:
        log.write_text("")
    cells, passed = [app.name], True
    try:
        cells.append(compare_pictures(args, app, server))
        cells += [] if args.pictures_only else measure(args, app, far_server)
    except Failure as failure:
        cells.append(f"FAILED: {failure}")
        passed = False
    audit = list(dict.fromkeys(line for log in logs for line in audit_lines(log.read_text(errors="replace"))))
    if audit:
        cells[1] += "; FAILED the audit"
    return "| " + " | ".join(cells + [""] * (5 - len(cells))) + " |", passed and not audit, audit


def main():
    args = parse_arguments()
    apps = [app for app in APPS if args.match.search(app.name) and (app.light or not args.light)]
    if not apps:
        raise SystemExit("no app is selected; there are: " + " ".join(app.name for app in APPS))
    args.build = args.build.resolve()
    args.results = (args.results or args.build / "apps").resolve()
    args.results.mkdir(parents=True, exist_ok=True)
    # Unwinding stops the servers.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    if args.audit:
        os.environ["TELEGL_AUDIT"] = "1"
    failed = 0
    with contextlib.ExitStack() as stack:
        os.environ["XDG_CACHE_HOME"] = stack.enter_context(tempfile.TemporaryDirectory())
        _, address = stack.enter_context(render_server(args.build, args.results / "telegld.log"))
        server = stack.enter_context(slow_link(args.build, address, args.round_trip, args.results))
        far_server = stack.enter_context(slow_link(args.build, address, ROUND_TRIP_MS, args.results, MBIT_PER_S))
        pool = concurrent.futures.ThreadPoolExecutor(args.jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        print("| App | Picture | Frames a second at 30 ms | Round trips a frame | Calls that wait |")
        print("|---|---|---|---|---|")
        for row, passed, audit in pool.map(lambda app: try_app(args, app, server, far_server), apps):
            print(row, *audit[:SHOWN_AUDIT_LINES], sep="\n    ", flush=True)
            failed += not passed
    print(f"\nPictures and logs are in {args.results}\napps: {len(apps) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
