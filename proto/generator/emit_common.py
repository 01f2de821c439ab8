"""Writes what both ends need: the enums that the system's headers lack, and the lists of extensions and constants."""
from .coverage import Coverage
from .model import Function


def enums_header(enums: dict[str, str]) -> str:
    return "#pragma once\n" + "\n".join(f"#ifndef {name}\n#define {name} {value}\n#endif"
                                        for name, value in enums.items())


def opcodes_header(functions: list[Function]) -> str:
    """For `telegld check`, which packs its few calls by hand."""
    return "#pragma once\n" + "\n".join(f"#define TGL_OPCODE_gl{function.name} {function.opcode}"
                                        for function in functions if function.opcode)


def tables_source(coverage: Coverage) -> str:
    return "\n".join([
        '#include "common/gl/extensions.h"', '#include "common/gl/pnames.h"', '#include "common/util.h"',
        "const char *const tgl_carried_extensions[] = {", *(f'    "{name}",' for name in coverage.extensions), "};",
        "const size_t tgl_carried_extension_count = TGL_COUNT(tgl_carried_extensions);",
        "const uint16_t tgl_constant_pnames[] = {", *(f"    {name}," for name in coverage.constants), "};",
        "const size_t tgl_constant_pname_count = TGL_COUNT(tgl_constant_pnames);"])
