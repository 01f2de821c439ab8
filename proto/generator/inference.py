"""Works out a parameter's kind from the registry, for those that no annotation names."""
import re

from .registry import Command, ContractError, Declaration

CLASSES = {
    "buffer": "TGL_BUFFER", "framebuffer": "TGL_FRAMEBUFFER", "program": "TGL_PROGRAM", "shader": "TGL_PROGRAM",
    "program pipeline": "TGL_PIPELINE", "query": "TGL_QUERY", "renderbuffer": "TGL_RENDERBUFFER",
    "sampler": "TGL_SAMPLER", "texture": "TGL_TEXTURE", "transform feedback": "TGL_FEEDBACK",
    "vertex array": "TGL_VERTEX_ARRAY",
}
SIMPLE_LENGTH = re.compile(r"(?:COMPSIZE\((count|drawcount)\))|([a-zA-Z]\w*)(?:\s*\*\s*(\d+))?")


def object_class(parameter: Declaration) -> str:
    return "TGL_PROGRAM" if parameter.base_type == "GLhandleARB" else CLASSES.get(parameter.object_class, "")


def element_count(parameter: Declaration, names: list[str]) -> str:
    if parameter.length.isdigit():
        return parameter.length
    match = SIMPLE_LENGTH.fullmatch(parameter.length)
    if not match or match[2] not in names:
        return ""
    return f"(int64_t){match[2]} * {match[3]}" if match[3] else match[2]


def dimensions(names: list[str]) -> str:
    sides = [side for side in ("width", "height", "depth") if side in names]
    return ", ".join([str(len(sides)), *sides, "1", "1"][:4])


def infer_scalar(command: Command, parameter: Declaration) -> str:
    if parameter.base_type in ("GLsync", "GLeglImageOES"):
        return "sync" if parameter.base_type == "GLsync" else "egl_image"
    if not object_class(parameter):
        return "value"
    # EXT_direct_state_access makes objects of names that it has not seen.
    creates = re.search("(Named|^(Get|Copy|Compressed)?Texture|Multi|VertexArray|Mipmap).*EXT$", command.name)
    return f"{'claimed' if creates else 'name'}({object_class(parameter)})"


def infer_output(command: Command, parameter: Declaration, names: list[str]) -> str:
    count = element_count(parameter, names)
    # The registry leaves the const off some inputs, so the lack of it proves nothing in other functions.
    if not re.match("Get|Gen|Create|Tgl", command.name):
        return ""
    if object_class(parameter) and re.match("Gen|Create", command.name):
        return f"new_names({count}, {object_class(parameter)})"
    if parameter.base_type.startswith("GLchar"):
        return f"out_text({count})" if count else ""
    if "pname" in names and (not count or count.isdigit()) and parameter.name != "length":
        return "out(tgl_pname_count(pname))"
    return f"out({count})" if count else ""


def infer_input(parameter: Declaration, names: list[str]) -> str:
    count = element_count(parameter, names)
    if "imageSize" in names:
        return f"compressed({dimensions(names)}, imageSize)"
    if parameter.name == "pixels":
        return f"image({dimensions(names)}, format, type)"
    if parameter.name == "pointer":
        return "vertex_pointer"
    if parameter.base_type.startswith("GLchar"):
        return f"string({count or ('length' if 'length' in names else '-1')})"
    if count.isdigit():
        return f"fixed({count})"
    if not count:
        return "vector(tgl_pname_input_count(pname))" if "pname" in names else ""
    if object_class(parameter):
        return f"names({count}, {object_class(parameter)})"
    return f"wide({count})" if parameter.base_type in ("GLintptr", "GLsizeiptr") else f"array({count})"


def infer_kind(command: Command, parameter: Declaration) -> str:
    names = [other.name for other in command.parameters]
    kind = ""
    if parameter.indirection == 0:
        kind = infer_scalar(command, parameter)
    elif parameter.indirection == 1:
        kind = infer_input(parameter, names) if parameter.is_const else infer_output(command, parameter, names)
    if not kind:
        raise ContractError(f"gl{command.name} cannot be carried: annotate '{parameter.c_type} {parameter.name}'")
    return kind
