"""The functions and enums of GL, from Khronos' registry."""
import xml.etree.ElementTree as ElementTree
from typing import NamedTuple

REGISTRY = ElementTree.parse("/usr/share/khronos-api/gl.xml").getroot()
# In the order of enum tgl_test_api.
APIS = ("core", "compat", "es1", "es2")
EXTENSIONS = {
    "core": ("GL_ARB_sample_shading",),
    "compat": ("GL_EXT_framebuffer_object", "GL_EXT_direct_state_access", "GL_ARB_vertex_buffer_object",
               "GL_ARB_multitexture"),
    "es1": (),
    "es2": ("GL_EXT_buffer_storage", "GL_EXT_clear_texture"),
}
# The letters of the `struct` module. Any other type is a 32-bit integer.
FORMATS = {"GLfloat": "f", "GLclampf": "f", "GLdouble": "d", "GLclampd": "d", "GLboolean": "B", "GLubyte": "B",
           "GLbyte": "b", "GLshort": "h", "GLushort": "H", "GLint64": "q", "GLuint64": "q", "GLintptr": "q",
           "GLsizeiptr": "q", "GLsync": "q", "void": "B", "GLchar": "B"}


class Parameter(NamedTuple):
    type: str
    format: str
    pointers: int


class Function(NamedTuple):
    result: Parameter
    parameters: list


def read_parameter(element):
    base = element.findtext("ptype", "void")
    return Parameter(base, FORMATS.get(base, "i"), "".join(element.itertext()).count("*"))


def functions_of(api):
    family = {"es1": "gles1", "es2": "gles2"}.get(api, "gl")
    profile = {"compat": "compatibility", "core": "core"}.get(api, "common")
    names = set()
    for source in (*REGISTRY.iterfind(f"feature[@api='{family}']"),
                   *(REGISTRY.find(f"extensions/extension[@name='{name}']") for name in EXTENSIONS[api])):
        # OpenGL 4.6 is more than llvmpipe has.
        for part in source if source.get("number") != "4.6" else ():
            if part.get("profile", profile) == profile and part.get("api", family) == family:
                listed = {command.get("name")[2:] for command in part.iterfind("command")}
                names = names - listed if part.tag == "remove" else names | listed
    return names


def group(name):
    return [enum.get("name")[3:] for enum in REGISTRY.iterfind("enums/enum")
            if name in enum.get("group", "").split(",")]


FUNCTIONS = {command.findtext("proto/name")[2:]: Function(read_parameter(command.find("proto")),
                                                          [read_parameter(p) for p in command.iterfind("param")])
             for command in REGISTRY.iterfind("commands/command")}
ENUMS = {enum.get("name")[3:]: int(enum.get("value"), 0) for enum in REGISTRY.iterfind("enums/enum")}
AVAILABLE = {api: functions_of(api) for api in APIS}
