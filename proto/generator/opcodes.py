"""The committed, append-only list that numbers the calls: a name's opcode is its place in it, from 1."""
from pathlib import Path

from .model import Function
from .registry import ContractError


def assign_opcodes(path: Path, functions: list[Function], may_append: bool) -> None:
    listed = [line for line in path.read_text().splitlines() if line and not line.startswith("#")]
    sent = {function.name: function for function in functions if function.is_on_wire}
    if len(set(listed)) != len(listed):
        raise ContractError(f"{path.name} names a function twice")
    if dropped := set(listed) - set(sent):
        raise ContractError(f"older clients send these, so they must stay carried: {' '.join(sorted(dropped))}")
    missing = sorted(set(sent) - set(listed))
    if missing and not may_append:
        raise ContractError(f"no opcode for {' '.join(missing)}: run proto/generate.py --append-opcodes")
    if missing:
        path.write_text(path.read_text() + "".join(name + "\n" for name in missing))
    for opcode, name in enumerate(listed + missing, 1):
        sent[name].opcode = opcode
