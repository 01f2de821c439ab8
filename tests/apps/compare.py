"""Compares each app's picture on the local driver with its picture through TeleGL, and prints a Markdown table."""
import concurrent.futures
import contextlib
import os
import tempfile

import pictures
from desktop import Desktop, Failure
from servers import audit_lines, render_server, slow_link

SHOWN_AUDIT_LINES = 5


def take_picture(args, app, server, expected=None):
    side = "telegl" if server else "local"
    slowness = args.jobs * (1 + args.audit + args.round_trip / 10)
    with Desktop(app, args.build, server, args.results / f"{app.name}-{side}.log", slowness) as desktop:
        try:
            if app.kind == "moving":
                desktop.await_motion()
                shown, picture = desktop.moving_picture()
            else:
                shown = picture = desktop.still_picture(expected) if app.kind == "still" else desktop.written_picture()
            if args.audit and server and app.can_move():
                desktop.set_moving()
        except Failure as failure:
            desktop.screenshot(None).save(args.results / f"{app.name}-{side}.png")
            raise Failure(f"{failure} ({side})") from None
        shown.save(args.results / f"{app.name}-{side}.png")
        if server:
            stats = desktop.stats()
            if not stats["renderer"].startswith("TeleGL (") or not stats["calls"]:
                raise Failure("TeleGL did not draw")
        return picture


def try_app(args, app, server):
    """Gives the app's row of the table, whether it passed, and what the audit reported."""
    log = args.results / f"{app.name}-telegl.log"
    log.write_text("")
    try:
        local = take_picture(args, app, None)
        passed, verdict = pictures.judge(local, take_picture(args, app, server, local), app.kind == "moving")
    except Failure as failure:
        passed, verdict = False, str(failure)
    audit = list(dict.fromkeys(audit_lines(log.read_text(errors="replace"))))
    verdict = ("" if passed else "FAILED: ") + verdict + ("; FAILED the audit" if audit else "")
    return f"| {app.name} | {verdict} |", passed and not audit, audit


def run(args, apps):
    """Gives the number of apps that failed."""
    if args.audit:
        os.environ["TELEGL_AUDIT"] = "1"
    failed = 0
    with contextlib.ExitStack() as stack:
        os.environ["XDG_CACHE_HOME"] = stack.enter_context(tempfile.TemporaryDirectory())
        _, address = stack.enter_context(render_server(args.build, args.results / "telegld.log"))
        server = stack.enter_context(slow_link(args.build, address, args.round_trip, args.results))
        pool = concurrent.futures.ThreadPoolExecutor(args.jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        print("| App | Picture |\n|---|---|")
        for row, passed, audit in pool.map(lambda app: try_app(args, app, server), apps):
            print(row, *audit[:SHOWN_AUDIT_LINES], sep="\n    ", flush=True)
            failed += not passed
    return failed
