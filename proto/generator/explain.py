"""Says all that happens to one GL function, in order, with the file and line of each rule and of each hook."""
import os
import re
from pathlib import Path

from .annotations import Block, split_call
from .coverage import Coverage
from .decoding import DECODINGS
from .model import Function, Parameter
from .registry import ContractError

# In the order in which they run. A step without a key stands for the parameters.
CLIENT_STEPS = [
    ("local", "answers without the server, if it can"),
    ("key", "recalls the answer under this key"),
    ("form", "predicts by this form that it raises no error"),
    ("before", "before the call is written"),
    ("draw", "sends the client arrays of this draw"),
    ("check", "decides whether the driver will accept it"),
    ("instead", "in place of the encoder"),
    ("", "encodes"),
    ("waits", "waits for the reply only if"),
    ("learn", "takes in the driver's answer"),
    ("echo", "is sent even if its answer is remembered"),
    ("mirror", "if the driver accepts it"),
    ("listed", "now, or whenever a display list that holds it is called"),
    ("listing", "whether drivers put it into display lists"),
    ("after", "last"),
]
WORKER_STEPS = [
    ("trait", "for the batch loop"),
    ("claims", "makes an object of this name"),
    ("", "decodes"),
    ("guard", "skips the call unless"),
    ("run", "in place of the driver's function"),
    ("then", "after the driver's function"),
]
DEFINITION = re.compile(r"^(?:#define |(?!extern|typedef)[a-zA-Z][^;(=]*?[ *])((?:tglr?|TGLR?)_\w+)\((?![^{]*?\);)",
                        re.MULTILINE)


def find_definitions(root: Path) -> dict[str, str]:
    """The file and line at which each function and macro of the product is defined."""
    places: dict[str, str] = {}
    for path in sorted(path for folder in ("client", "common", "server") for path in (root / folder).rglob("*.[ch]")):
        text = path.read_text()
        for match in DEFINITION.finditer(text):
            places.setdefault(match[1], f"{os.path.relpath(path)}:{text.count(chr(10), 0, match.start()) + 1}")
    return places


class Explanation:
    def __init__(self, function: Function, blocks: list[Block], root: Path) -> None:
        self.function = function
        self.definitions = find_definitions(root)
        self.places: dict[str, list[str]] = {}
        for block in (block for block in blocks if block.covers(function.name)):
            for (key, _), place in zip(block.rules, block.rule_places):
                name = function.command.parameters[-1].name if key == "$last" else key
                self.places.setdefault(name, []).append(os.path.relpath(place))

    def code(self, text: str) -> list[str]:
        called = dict.fromkeys(re.findall(r"(\w+)\(", text))
        places = [f"        {name} is at {self.definitions[name]}" for name in called if name in self.definitions]
        return [f"      {text}", *places]

    def parameter(self, parameter: Parameter, is_client: bool) -> list[str]:
        origin = self.places.get(parameter.name, ["inferred from the registry"])[-1]
        arguments = f"({', '.join(parameter.arguments)})" if parameter.arguments else ""
        kind, decoding = parameter.kind, DECODINGS[parameter.kind_name]
        templates = (kind.note, kind.blob, kind.receive) if is_client else (decoding.take, decoding.give)
        lines = [f"    {parameter.name} as {parameter.kind_name}{arguments}  [{origin}]"]
        return lines + [line for template in templates if "(" in template
                        for line in self.code(parameter.expand(template))]

    def steps(self, steps: list[tuple[str, str]], is_client: bool) -> list[str]:
        lines = []
        for key, meaning in steps:
            if not key and self.function.is_on_wire and self.function.parameters:
                lines.append(f"  {meaning}:")
                lines += [line for parameter in self.function.parameters
                          for line in self.parameter(parameter, is_client)]
            for hook, place in zip(self.function.hooks.get(key, []), self.places.get("@" + key, [])):
                lines += [f"  @{key}, {meaning}  [{place}]", *self.code(hook)]
        return lines


def explain(name: str, functions: list[Function], coverage: Coverage, blocks: list[Block], root: Path) -> str:
    asked = name.removeprefix("gl")
    implementation = coverage.implementations.get(asked, asked)
    function = next((function for function in functions if function.name == implementation), None)
    if not function:
        raise ContractError(f"gl{asked} is not carried: see coverage.txt")
    explanation = Explanation(function, blocks, root)
    lines = [f"{function.result_type} gl{function.name}({function.signature()})"]
    if aliases := sorted(alias for alias, own in coverage.implementations.items() if own == function.name != alias):
        lines.append("Also called " + ", ".join("gl" + alias for alias in aliases))
    if function.is_on_wire:
        returns = split_call(function.hook("returns"))[0]
        lines.append(f"Opcode {function.opcode}, {'with' if function.has_reply else 'without'} a reply"
                     + (f"; returns {returns}  [{explanation.places['@returns'][-1]}]" if returns else ""))
    else:
        lines.append(f"Never sent  [{explanation.places['@wire'][-1]}]")
    lines += ["", "In the client", *explanation.steps(CLIENT_STEPS, True)]
    if function.is_on_wire:
        lines += ["", "In the worker", *explanation.steps(WORKER_STEPS, False)]
    return "\n".join(lines)
