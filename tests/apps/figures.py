"""The figures that follow from one app's raw results. Each is NaN if a start that it needs is missing or failed."""
import functools
import math

from links import STARTS

CAP = 60


def if_measured(figure):
    @functools.wraps(figure)
    def guarded(*arguments):
        try:
            return figure(*arguments)
        except (KeyError, ZeroDivisionError):
            return math.nan
    return guarded


@if_measured
def rate(app, start):
    return app[start]["steady"]["frames"] / app[start]["steady"]["seconds"]


def of_loopback(app, start):
    return rate(app, start) / rate(app, "loopback")


def of_local(app, start):
    # With NaN as its first argument, min gives NaN.
    return min(rate(app, start), CAP) / min(rate(app, "local"), CAP)


@if_measured
def steady_round_trips(app, start):
    return sum(app[start]["steady"]["waits"].values()) / app[start]["steady"]["swaps"]


@if_measured
def upload_kb(app, start):
    return app[start]["steady"]["bytes_up"] / app[start]["steady"]["swaps"] / 1000


@if_measured
def lag_of_bound(app, start):
    lag_ms = app[start]["steady"]["lag_ms"]
    return math.nan if lag_ms is None else lag_ms / (STARTS[start].round_trip_ms + 3000 / rate(app, start) + 10)


@if_measured
def until_scene(app, start, what):
    return app[start]["scene"][what]
