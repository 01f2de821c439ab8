"""Reads the files that say what gl.xml leaves open. annotations/README.md gives their format."""
import re
from dataclasses import dataclass, field
from pathlib import Path

from .registry import ContractError


@dataclass
class Block:
    place: str
    patterns: list[re.Pattern[str]] = field(default_factory=list)
    rules: list[tuple[str, str]] = field(default_factory=list)
    rule_places: list[str] = field(default_factory=list)  # The file and line of each rule.

    def covers(self, name: str) -> bool:
        return any(pattern.fullmatch(name) for pattern in self.patterns)


def read_blocks(path: Path) -> list[Block]:
    blocks: list[Block] = []
    for number, line in enumerate(path.read_text().splitlines(), 1):
        text = line.partition("#")[0].rstrip()
        if not text:
            continue
        if text.startswith(" "):
            key, colon, value = text.partition(":")
            if not blocks or not colon:
                raise ContractError(f"{path.name}:{number}: expected 'key: value' under a list of functions")
            blocks[-1].rules.append((key.strip(), value.strip()))
            blocks[-1].rule_places.append(f"{path}:{number}")
            continue
        if not blocks or blocks[-1].rules:
            blocks.append(Block(f"{path.name}:{number}"))
        blocks[-1].patterns += map(re.compile, text.split())
    return blocks


def rules_by_function(blocks: list[Block], names: set[str]) -> dict[str, list[tuple[str, str]]]:
    """A pattern that matches nothing is a mistake, such as the name of an alias."""
    rules: dict[str, list[tuple[str, str]]] = {name: [] for name in names}
    for block in blocks:
        covered: set[str] = set()
        for pattern in block.patterns:
            matches = set(filter(pattern.fullmatch, names))
            if not matches:
                raise ContractError(f"{block.place}: {pattern.pattern} matches no carried function")
            covered |= matches
        for name in covered:
            rules[name] += block.rules
    return rules


def split_call(text: str) -> tuple[str, list[str]]:
    """Turns 'image(2, f(a, b))' into ('image', ['2', 'f(a, b)'])."""
    name, _, rest = text.partition("(")
    arguments, depth = [""], 0
    for character in rest[:-1]:
        depth += (character == "(") - (character == ")")
        if character == "," and depth == 0:
            arguments.append("")
        else:
            arguments[-1] += character
    return name, [argument.strip() for argument in arguments if argument.strip()]
