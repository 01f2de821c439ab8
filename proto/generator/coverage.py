"""Decides which extensions and functions are carried, and which names share an implementation."""
import re
from dataclasses import dataclass
from pathlib import Path

from .annotations import read_blocks
from .registry import ContractError, Registry


@dataclass
class Coverage:
    extensions: list[str]
    implementations: dict[str, str]  # Every function's name, to the name of the one that does its work.
    constants: list[str]  # glGet names whose values a context never changes.


def read_coverage(path: Path, registry: Registry) -> Coverage:
    blocks = {block.rules[0][1]: block for block in read_blocks(path)}

    def implementation(name: str) -> str:
        while registry.commands[name].alias and not blocks["not alias"].covers(name):
            name = registry.commands[name].alias
        return re.sub("(EXT|OES|ARB)$", "", name) if blocks["alias"].covers(name) else name

    def listed(role: str) -> set[str]:
        return {"GL_" + pattern.pattern for pattern in blocks[role].patterns}

    if unknown := listed("carried") - set(registry.extensions):
        raise ContractError(f"{path.name}: not in the registry: {' '.join(sorted(unknown))}")
    names = registry.core_commands.union(*(registry.extensions[name] for name in listed("carried")))
    carried = set(map(implementation, names))
    free = {name for name, commands in registry.extensions.items()
            if blocks["carried if its functions are"].covers(name[3:]) and not blocks["withheld"].covers(name[3:])
            and set(map(implementation, commands)) <= carried}
    names = names.union(carried, *(registry.extensions[name] for name in free))
    constants = {int(value, 0): name for name, value in registry.enums.items()
                 if blocks["constant"].covers(name[3:]) and not blocks["not constant"].covers(name[3:])}
    return Coverage(sorted(listed("carried") | listed("unregistered") | free),
                    {name: implementation(name) for name in names},
                    [name for value, name in sorted(constants.items()) if 0 < value <= 0xFFFF])
