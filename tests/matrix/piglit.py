"""Compares piglit's verdicts on the driver and through TeleGL, by way of tests/conformance/run."""
import re
import subprocess
from pathlib import Path

from explanations import explain_miss
from outcome import Outcome
from results import miss_log, read_verdicts

RUNNER = Path(__file__).resolve().parents[1] / "conformance/run"
# The tests of errors and limits, which need no picture. Drawing tests with like names are left out.
API_TESTS = (r"^(?!.*(framebuffer_multisample@.*(alpha|sample)-|alpha_to_coverage|depth_coverage|conservative))"
             r".*(error|negativ|invalid|illegal|bad|api|coverage|minmax)")
OTHER_TESTS = f"^(?!{API_TESTS})"


def compare(driver, build, folder, selection, jobs):
    """The runner resumes from what is in the folder, and tries the misses again."""
    command = [RUNNER, "quick_gl", *selection, "--results", folder, "--retry", "--build", build, "--jobs", jobs,
               "--min", 0, "--timeout", 15, "--platform", driver.platform,
               *(f"--driver={name}={value}" for name, value in driver.environment(build).items())]
    run = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True)
    if run.returncode:
        raise SystemExit(f"piglit did not run on {driver.name}:\n{run.stdout}")
    for renderer in re.findall(r"^Running \d+ tests on (?:TeleGL \()?(.*)", run.stdout, re.M):
        if not re.search(driver.renderer, renderer):
            raise SystemExit(f"{driver.name} did not load: the renderer is {renderer}")
    verdicts = read_verdicts(folder / "telegl.tsv")
    outcome = Outcome(total=len(verdicts))
    for name, verdict in verdicts.items():
        if verdict != "pass":
            output = miss_log(folder, name).read_text(errors="replace")
            outcome.add_difference(f"{verdict}: {name}", explain_miss(name, verdict, output))
    return outcome


def run_api_tests(driver, build, folder, jobs):
    return compare(driver, build, folder, ["--match", API_TESTS], jobs)


def run_drawing_tests(driver, build, folder, jobs, sample):
    return compare(driver, build, folder, ["--match", OTHER_TESTS, "--sample", sample], jobs)
