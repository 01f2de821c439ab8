#!/usr/bin/env python3
"""Checks that includes run one way, and that the client and the server do not share a name.

    tests/lint/structure.py [ROOT]
"""
import graphlib
import os
import re
import sys
from pathlib import Path

# A file may include from its own floor and from those after it. It belongs to the longest of these folders that it is
# in. Nothing includes from the other end.
FLOORS = {
    "client": ["client/cli", "client/libGL/glx client/libGL/egl client/libGL/standalone", "client/libGL/platform",
               "client/libGL/context", "client/libGL", "client/libGL/gl", "client/libGL/state", "client/libGL/present",
               "client/libGL/stream", "client/preload", "client", "common"],
    "server": ["server", "server/render/host", "server/render/session", "server/render/gl server/render/surfaces",
               "server/render/frames", "server/render/calls", "server/render/device", "common"],
}
# These have a floor for each folder in them, so a new one must be added to FLOORS.
DIVIDED = ("client", "client/libGL", "server/render")
# telegld never loads a driver. Of the worker it may know the process, in server/render/host, and none of this.
DRIVER_SIDE = re.compile(r"server/render/(?!host/)|proto/gl_driver\.h|EGL/")

COMMENT_OR_STRING = re.compile(r"""//.*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""")
INCLUDE = re.compile(r'^\s*#\s*include\s*["<](.*?)[">]', re.MULTILINE)
DIRECTIVE = re.compile(r"^\s*#(?:.*\\\n)*.*", re.MULTILINE)
ATTRIBUTE = re.compile(r"\b(?:__attribute__|TGL_PRINTF)\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)")


def read_sources(root):
    return {str(path.relative_to(root)): path.read_text()
            for folder in ("client", "server", "common") for path in sorted((root / folder).rglob("*.[ch]"))}


def includes_of(path, sources):
    for name in INCLUDE.findall(sources[path]):
        beside = os.path.normpath(os.path.join(os.path.dirname(path), name))
        yield beside if beside in sources else name


def floor_of(path, end):
    """None if the file is on none of that end's floors."""
    floors = {folder: floor for floor, folders in enumerate(FLOORS[end]) for folder in folders.split()}
    for folder in map(str, Path(path).parents):
        if folder in floors and (folder not in DIVIDED or folder == os.path.dirname(path)):
            return floors[folder]
        if folder in DIVIDED:
            break
    return None


def check_floors(includes):
    for path, included in includes.items():
        end = path.split("/")[0]
        if end != "common" and floor_of(path, end) is None:
            yield f"{path}: its folder is on no floor of tests/lint/structure.py"
            continue
        for other in filter(includes.__contains__, included):
            if not other.startswith((end, "common")):
                yield f"{path}: {end}/ must not include {other}"
            elif end != "common" and floor_of(other, end) in range(floor_of(path, end)):
                yield f"{path}: includes {other}, which is on a higher floor"


def check_telegld(includes):
    pending = [path for path in includes if path.startswith("server/") and not path.startswith("server/render/")]
    reached = set(pending)
    while pending:
        path = pending.pop()
        for other in includes[path]:
            if DRIVER_SIDE.match(other):
                yield f"{path}: brings {other}, of the worker's driver side, into telegld"
            elif other in includes and other not in reached:
                reached.add(other)
                pending.append(other)


def check_circles(includes):
    """A module is x.c with x.h."""
    modules = {}
    for path, included in includes.items():
        modules.setdefault(path[:-2], set()).update(
            other[:-2] for other in included if other in includes and other[:-2] != path[:-2])
    while True:
        try:
            graphlib.TopologicalSorter({name: sorted(others) for name, others in modules.items()}).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle of includes: " + " -> ".join(circle)
            modules[circle[0]].remove(circle[1])


def public_names(path, text):
    code = ATTRIBUTE.sub(" ", DIRECTIVE.sub("", COMMENT_OR_STRING.sub(" ", text)))
    if path.endswith(".h"):
        yield from (f"the tag {name}" for name in re.findall(r"\b(?:struct|enum|union)\s+(\w+)\s*\{", code))
    # Each outermost pair of braces becomes an @, which leaves the declarations of the file.
    count = 1
    while count:
        code, count = re.subn(r"\{[^{}]*\}", "@", code)
    for start, name in re.findall(r"([^;@()]*?)\b(\w+)\s*\([^;@]*\)\s*@", code):
        if start.strip() and "static" not in start.split() and name != "main":
            yield f"the function {name}"
    for declaration in re.findall(r"\btypedef\b([^;]*);", code) if path.endswith(".h") else ():
        found = re.search(r"\(\s*\*\s*(\w+)\s*\)\s*\(", declaration) or re.search(r"(\w+)\s*(?:[(\[]|$)", declaration)
        yield f"the type {found[1]}"


def check_names(sources):
    client, server = ({name: path for path, text in sources.items() if path.startswith(end)
                       for name in public_names(path, text)} for end in ("client/", "server/"))
    for name in sorted(client.keys() & server.keys()):
        yield f"{client[name]}: {name} is also in {server[name]}"


def violations(sources):
    """`sources` has the text of each path."""
    includes = {path: list(includes_of(path, sources)) for path in sources}
    return [*check_floors(includes), *check_telegld(includes), *check_circles(includes), *check_names(sources)]


def main():
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[2]
    if not (sources := read_sources(root)):
        return f"{root} has no C files in client/, server/ or common/"
    return "\n".join(violations(sources)) or 0


if __name__ == "__main__":
    sys.exit(main())
