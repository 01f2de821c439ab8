"""Runs real apps on the local driver and through TeleGL over TCP. docs/apps.md has the method.

The benchmark starts each app locally and across several links, and prints its tables in Markdown. It takes about
20 minutes, and needs a quiet machine. With --pictures-only, the pictures are compared and nothing is timed.
"""
import argparse
import re
import signal
import sys
from pathlib import Path

import benchmark
import compare
from catalogue import APPS
from links import STARTS


def start_names(text):
    if unknown := set(text.split(",")) - STARTS.keys():
        raise argparse.ArgumentTypeError(f"there is no start {min(unknown)}; there are: {' '.join(STARTS)}")
    return text.split(",")


def parse_arguments():
    parser = argparse.ArgumentParser("tests/apps/run", description=__doc__)
    add = parser.add_argument
    add("match", nargs="?", default="", type=re.compile, help="only apps whose name matches")
    add("--light", action="store_true", help="only the apps that are quick to install and to run")
    add("--results", type=Path, metavar="DIR", help="for figures, pictures and logs (default: build/apps)")
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    add = parser.add_argument_group("the benchmark").add_argument
    add("--resume", action="store_true", help="keep the figures of apps that have them all, and measure the others")
    add("--report", action="store_true", help="measure nothing, and print the tables of the figures so far")
    add("--starts", type=start_names, default=list(STARTS), help=f"some of {','.join(STARTS)}")
    add("--chart", type=Path, metavar="SVG", help="where to draw the chart (default: apps.svg among the results)")
    add = parser.add_argument_group("pictures alone, which each of these chooses").add_argument
    add("--pictures-only", action="store_true", help="compare the pictures over loopback")
    add("--audit", action="store_true", help="set TELEGL_AUDIT=1: an app fails if the client answers wrongly")
    add("--round-trip", type=int, default=0, metavar="MS", help="take the pictures across a slow link")
    add("--jobs", type=int, default=1, help="apps at once (default 1)")
    return parser.parse_args()


def main():
    args = parse_arguments()
    timed = not (args.pictures_only or args.audit or args.round_trip or args.jobs > 1)
    choice = [app for app in APPS if app.can_move() or not timed]
    apps = [app for app in choice if args.match.search(app.name) and (app.light or not args.light)]
    if not apps:
        raise SystemExit("no app is selected; there are: " + " ".join(app.name for app in choice))
    args.build = args.build.resolve()
    args.results = (args.results or args.build / "apps").resolve()
    args.results.mkdir(parents=True, exist_ok=True)
    # Unwinding stops the servers.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    failed = (benchmark if timed else compare).run(args, apps)
    print(f"\nPictures and logs are in {args.results}\napps: {len(apps) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
