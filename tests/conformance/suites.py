"""Which piglit tests to run."""
import ast
import gzip
import hashlib
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

PIGLIT = next(Path("/usr/lib").glob("*/piglit"), None)


def read_rows(path):
    return [line.split("\t") for line in path.read_text().splitlines() if line]


def read_profile(path):
    tests = {}
    with gzip.open(path) as file:
        for test in ElementTree.parse(file).getroot():
            options = {option.get("name"): option.get("value") for option in test.findall("option")}
            command = ast.literal_eval(options["command"])
            if test.get("type") == "gl_builtin":
                command[1] = f"tests/{command[1]}"
            if test.get("type") != "glsl_parser":
                command += ["-auto", "-fbo"] if options.get("run_concurrent") == "True" else ["-auto"]
            tests[test.get("name")] = shlex.join(command)
    return tests


def load(suite):
    """Gives {name: command} for a file, a list in this folder or one of piglit's profiles."""
    for path in Path(suite), Path(__file__).parent / f"{suite}.tsv":
        if path.is_file():
            rows = read_rows(path)
            if any(len(row) < 2 for row in rows):
                raise SystemExit(f"{path}: each line must be a name, a tab and a command")
            return {row[0]: row[1] for row in rows}
    profile = PIGLIT / "tests" / f"{suite}.xml.gz"
    if not profile.is_file():
        raise SystemExit(f"{suite} is neither a file nor a piglit profile")
    return read_profile(profile)


def select(tests, match, sample, seed, part):
    """A larger sample with the same seed holds the smaller one, so saved results stay useful."""
    names = [name for name in tests if re.search(match, name)]
    if sample is not None:
        names = sorted(names, key=lambda name: hashlib.sha256(f"{seed} {name}".encode()).digest())[:sample]
    number, count = part
    return {name: tests[name] for name in names[number - 1::count]}
