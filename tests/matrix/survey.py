"""Compares the extensions and the answers of new contexts, by running gl-survey on the driver and through TeleGL."""
import os
import re
import subprocess
from xml.etree import ElementTree

import servers
from explanations import CHANGING, explain_extension
from outcome import Outcome

APIS = ("core", "compat", "es1", "es2")
RENDERER = "glGetString GL_RENDERER"
EXTENSION_COUNT = re.compile("glGet(Integer|Integer64|Float|Double)v GL_NUM_EXTENSIONS")
REFUSED = "GL_INVALID_ENUM"
TIMEOUT_S = 300


def read_enums():
    """Gives {value: name}, with the first of the registry's names for each value."""
    names = {}
    for enum in ElementTree.parse("/usr/share/khronos-api/gl.xml").iterfind("enums[@start]/enum"):
        names.setdefault(int(enum.get("value"), 0), enum.get("name"))
    # These two belong to Windows, and Mesa crashes on them elsewhere.
    return {value: name for value, name in names.items()
            if 0 <= value <= 0xFFFFF and name not in ("GL_DEVICE_LUID_EXT", "GL_DEVICE_NODE_MASK_EXT")}


def ask(command, settings, enums, asked):
    """Gives {question: answer} for the asked values, with names for all enums."""
    run = subprocess.run(command, input="".join(f"{value:x}\n" for value in asked), env=os.environ | settings,
                         capture_output=True, text=True, timeout=TIMEOUT_S)
    if run.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} ended with status {run.returncode}, after:\n"
                         f"{run.stdout[-200:]}\n{run.stderr[-2000:]}")
    text = re.sub(r"0x[\da-f]{3,}", lambda number: enums.get(int(number[0], 16), number[0]), run.stdout)
    # A shim prints complaints of its own, which have no tab.
    return dict(line.split("\t") for line in text.splitlines() if "\t" in line)


def compare_extensions(api, local, remote, outcome):
    outcome.total += len(local)
    for name in local:
        if name not in remote:
            outcome.add_difference(f"{api}: {name} is withheld", explain_extension(name))
    outcome.faults += [f"{api}: the driver lacks {name}" for name in remote if name not in local]


def expected_answers(local, withheld_count):
    expected = local | {RENDERER: f"TeleGL ({local[RENDERER]})"} if RENDERER in local else dict(local)
    for question, answer in local.items():
        if EXTENSION_COUNT.match(question) and answer.startswith("error 0,"):
            start, _, count = answer.rpartition(" ")
            expected[question] = f"{start} {int(count) - withheld_count}"
    return expected


def compare_answers(api, expected, remote, outcome):
    for question in expected | remote:
        answers = expected.get(question, REFUSED), remote.get(question, REFUSED)
        compared = [re.sub(r" [\d.e+-]+", " N", answer) for answer in answers] if CHANGING.search(question) else answers
        outcome.total += 1
        if compared[0] != compared[1]:
            outcome.faults.append(f"{api}: {question}: {answers[0][:100]}; through TeleGL: {answers[1][:100]}")


def known_enums(enums, answers):
    words = {word for question in answers for word in question.split()}
    return [value for value, name in enums.items() if name in words]


def run(driver, build, folder, is_quick):
    """Gives the outcomes of the checks `extensions` and `values`.

    Most of the time goes to enums that no query of the driver knows, so a quick run does not put those to TeleGL.
    """
    enums, settings = read_enums(), driver.environment(build)
    # What an earlier run left in the client's cache would keep this one's questions from the server.
    cache = {"XDG_CACHE_HOME": str(folder / "cache")}
    extensions, values = Outcome(), Outcome()
    with servers.render_server(build, folder / "telegld.log", settings | cache) as (_, address):
        for api in APIS:
            command = [build / "tests/matrix/gl-survey", api]
            local = ask(command, settings | cache, enums, enums)
            remote = ask([build / "client/cli/telegl", "run", "--server", address, "--", *command], cache, enums,
                         known_enums(enums, local) if is_quick else enums)
            if RENDERER in local:
                if not re.search(driver.renderer, local[RENDERER]):
                    raise SystemExit(f"{driver.name} did not load: the renderer is {local[RENDERER]}")
                extensions.renderer = values.renderer = local[RENDERER]
            lists = [answers.pop("extensions", "").split() for answers in (local, remote)]
            compare_extensions(api, *lists, extensions)
            compare_answers(api, expected_answers(local, len(lists[0]) - len(lists[1])), remote, values)
    if not values.renderer:
        raise SystemExit(f"{driver.name} makes no context")
    return {"extensions": extensions, "values": values}
