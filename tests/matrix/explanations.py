"""The differences between a driver and TeleGL over it that are meant, each with its reason. Any other is a fault."""
import re
from pathlib import Path

COMPATIBILITY = Path(__file__).resolve().parents[2] / "docs/compatibility.md"

# Queries whose values differ from one run to the next. The error and the number of values must still be equal.
# The first is GL_TIMESTAMP by its older name. Mesa 25's llvmpipe gives uninitialized memory for the last.
CHANGING = re.compile(r"GL_CURRENT_TIME_NV|GL_\w+_FREE_MEMORY_ATI|GL_GPU_MEMORY_INFO_\w+")

# Patterns for the name of a piglit test and for its output.
PIGLIT = (
    ("timestamp-get", "GL_TIMESTAMP|diff|time", "It compares clocks to within 3 ms, which a busy machine misses"),
)


def withheld_extensions():
    """The manual's table is the one list of them, so an extension cannot be withheld without a word to the user."""
    section = COMPATIBILITY.read_text().partition("## Extensions that are not advertised\n")[2].partition("\n#")[0]
    return {name for row in re.findall(r"^\| (`.*?) \|", section, re.M) for name in re.findall(r"`(\w+)`", row)}


def explain_extension(name):
    return name in withheld_extensions() and "docs/compatibility.md says why it is not advertised"


def explain_miss(test, verdict, output):
    if verdict == "skip" and withheld_extensions() & set(re.findall(r"\w+", output)):
        return "It needs an extension that is not advertised"
    return next((reason for name, text, reason in PIGLIT if re.search(name, test) and re.search(text, output)), None)
