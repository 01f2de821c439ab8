"""Reads commands, enums and extensions from files in the format of Khronos' gl.xml."""
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from pathlib import Path

CARRIED_APIS = {"gl", "glcore", "gles1", "gles2"}


class ContractError(Exception):
    """The registry, the annotations and the opcode list do not fit together."""


@dataclass(frozen=True)
class Declaration:
    """A parameter, or a function's name with its return type."""
    name: str
    c_type: str
    base_type: str
    length: str
    object_class: str

    @property
    def indirection(self) -> int:
        return self.c_type.count("*")

    @property
    def is_const(self) -> bool:
        return self.c_type.startswith("const")


@dataclass(frozen=True)
class Command:
    name: str  # Without "gl".
    result: Declaration
    parameters: tuple[Declaration, ...]
    alias: str


@dataclass
class Registry:
    commands: dict[str, Command] = field(default_factory=dict)
    enums: dict[str, str] = field(default_factory=dict)
    core_commands: set[str] = field(default_factory=set)
    extensions: dict[str, set[str]] = field(default_factory=dict)


def read_declaration(element: ElementTree.Element) -> Declaration:
    name = element.findtext("name", "")
    c_type = "".join(element.itertext()).rpartition(name)[0].strip()
    return Declaration(name, c_type, element.findtext("ptype", "void"), element.get("len", ""),
                       element.get("class", ""))


def read_command(element: ElementTree.Element) -> Command:
    result, *parameters = (read_declaration(child) for child in element if child.tag in ("proto", "param"))
    alias = element.find("alias")
    return Command(result.name[2:], result, tuple(parameters), "" if alias is None else alias.attrib["name"][2:])


def required_commands(element: ElementTree.Element) -> set[str]:
    return {command.attrib["name"][2:] for command in element.iterfind("require/command")}


def read_registry(path: Path) -> Registry:
    root = ElementTree.parse(path).getroot()
    registry = Registry()
    for element in root.iterfind("commands/command"):
        command = read_command(element)
        registry.commands[command.name] = command
    for element in root.iterfind("enums/enum"):
        registry.enums.setdefault(element.attrib["name"], element.attrib["value"])
    for element in root.iterfind("feature"):
        if element.attrib["api"] in CARRIED_APIS:
            registry.core_commands |= required_commands(element)
    for element in root.iterfind("extensions/extension"):
        if CARRIED_APIS & set(element.attrib["supported"].split("|")):
            registry.extensions[element.attrib["name"]] = required_commands(element)
    return registry
