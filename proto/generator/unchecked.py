"""Finds the enums and functions that only extensions which nobody has checked bring."""
from dataclasses import dataclass
from pathlib import Path

from .annotations import read_blocks
from .coverage import Coverage
from .registry import ContractError, Registry

ENUM_VALUES = range(0x100, 0x10000)  # The registry's other constants are bits and plain numbers.


@dataclass
class Unchecked:
    enums: dict[str, list[int]]  # By the extension.
    functions: set[str]  # Implementations.


def read_unchecked(path: Path, registry: Registry, coverage: Coverage) -> Unchecked:
    """The file's words are taken as names and not as patterns, so a newer registry's extensions start unchecked."""
    checked = {"GL_" + pattern.pattern for block in read_blocks(path) for pattern in block.patterns}
    carried = set(coverage.extensions) & set(registry.extensions)
    if unknown := checked - carried:
        raise ContractError(f"{path.name}: not carried: {' '.join(sorted(unknown))}")

    def values(names: set[str]) -> set[int]:
        return {value for name in names if (value := int(registry.enums[name], 0)) in ENUM_VALUES}

    known_values = values(registry.core_enums.union(*(registry.extension_enums[name] for name in checked)))
    known_commands = registry.core_commands.union(*(registry.extensions[name] for name in checked))
    enums = {name: sorted(values(registry.extension_enums[name]) - known_values) for name in sorted(carried - checked)}
    functions = set(coverage.implementations.values()) - {coverage.implementations[name] for name in known_commands}
    return Unchecked({name: found for name, found in enums.items() if found}, functions)
