"""Reads commands, enums and extensions from files in the format of Khronos' gl.xml."""
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from pathlib import Path

KIND_BY_SUPPORT = {"gl": "gl", "glcore": "core", "gles1": "es1", "gles2": "es2"}
KINDS_BY_API = {"gl": {"gl", "core"}, "gles1": {"es1"}, "gles2": {"es2"}}
KINDS_BY_PROFILE = {"core": {"core"}, "compatibility": {"gl"}}
CARRIED_APIS = set(KIND_BY_SUPPORT)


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
class Providers:
    """What brings a function to each kind of context: "gl" (compatibility), "core", "es1" and "es2"."""
    versions: dict[str, int] = field(default_factory=dict)  # The first that has it, as 10 * major + minor.
    extensions: dict[str, set[str]] = field(default_factory=dict)


@dataclass
class Registry:
    commands: dict[str, Command] = field(default_factory=dict)
    enums: dict[str, str] = field(default_factory=dict)
    core_commands: set[str] = field(default_factory=set)
    extensions: dict[str, set[str]] = field(default_factory=dict)
    providers: dict[str, Providers] = field(default_factory=dict)
    core_enums: set[str] = field(default_factory=set)
    extension_enums: dict[str, set[str]] = field(default_factory=dict)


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


def required_enums(element: ElementTree.Element) -> set[str]:
    return {enum.attrib["name"] for enum in element.iterfind("require/enum")}


def commands_by_kind(element: ElementTree.Element, tag: str, kinds: set[str]) -> list[tuple[str, str]]:
    """Each command under those tags, with each of those kinds of context that its tag does not rule out."""
    found = []
    for part in element.iterfind(tag):
        allowed = kinds & KINDS_BY_API.get(part.get("api", ""), kinds)
        allowed &= KINDS_BY_PROFILE.get(part.get("profile", ""), allowed)
        found += [(command.attrib["name"][2:], kind) for command in part.iterfind("command") for kind in allowed]
    return found


def read_providers(root: ElementTree.Element) -> dict[str, Providers]:
    providers: dict[str, Providers] = {}
    for element in root.iterfind("feature"):
        kinds, version = KINDS_BY_API.get(element.attrib["api"], set()), int(element.attrib["number"].replace(".", ""))
        for name, kind in commands_by_kind(element, "require", kinds):
            providers.setdefault(name, Providers()).versions.setdefault(kind, version)
        for name, kind in commands_by_kind(element, "remove", kinds):
            providers[name].versions.pop(kind, None)
    for element in root.iterfind("extensions/extension"):
        kinds = {KIND_BY_SUPPORT[api] for api in element.attrib["supported"].split("|") if api in KIND_BY_SUPPORT}
        for name, kind in commands_by_kind(element, "require", kinds):
            providers.setdefault(name, Providers()).extensions.setdefault(kind, set()).add(element.attrib["name"])
    return providers


def read_registry(path: Path) -> Registry:
    root = ElementTree.parse(path).getroot()
    registry = Registry(providers=read_providers(root))
    for element in root.iterfind("commands/command"):
        command = read_command(element)
        registry.commands[command.name] = command
    for element in root.iterfind("enums/enum"):
        registry.enums.setdefault(element.attrib["name"], element.attrib["value"])
    for element in root.iterfind("feature"):
        if element.attrib["api"] in CARRIED_APIS:
            registry.core_commands |= required_commands(element)
            registry.core_enums |= required_enums(element)
    for element in root.iterfind("extensions/extension"):
        if CARRIED_APIS & set(element.attrib["supported"].split("|")):
            registry.extensions[element.attrib["name"]] = required_commands(element)
            registry.extension_enums[element.attrib["name"]] = required_enums(element)
    return registry
