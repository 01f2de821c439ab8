"""Writes the worker's decoders, and the table of the driver's functions."""
from .decoding import DECODINGS
from .model import Function, Parameter, call_hook, define


def take_fixed(function: Function) -> list[str]:
    if not function.fixed_size:
        return []
    lines = [f"const uint8_t *at = tglr_take_fixed(call, {function.fixed_size});", "if (TGL_UNLIKELY(!at)) return;"]
    for parameter in function.parameters:
        if parameter.kind.scalar:
            lines.append(f"TGLR_TAKE(at, {parameter.wire_type}, {parameter.name}_sent);")
        elif parameter.kind_name == "fixed":
            lines.append(f"TGLR_TAKE_ARRAY(at, {parameter.declaration.base_type}, {parameter.name}, "
                         f"{parameter.arguments[0]});")
    if function.returns[0] == "new_name":
        lines.append("TGLR_TAKE(at, uint32_t, chosen);")
    return lines


def take(function: Function, parameter: Parameter) -> str:
    kind = "claimed" if parameter.name == function.hook("claims") else parameter.kind_name
    # A result must not be longer than this client's own table allows.
    value = parameter.expand(DECODINGS[kind].take).replace("tgl_pname_count(", "tglr_pname_count(call, ")
    if parameter.kind.is_download:
        return f"struct tglr_download download = {value}; void *{parameter.name};"
    return f"{parameter.declaration.c_type} {parameter.name} TGL_UNUSED = ({parameter.declaration.c_type})({value});"


def take_parameters(function: Function) -> list[str]:
    """Plain values come first, since the sizes and classes of the others depend on them."""
    values = [parameter for parameter in function.parameters if parameter.kind_name == "value"]
    others = [parameter for parameter in function.parameters
              if DECODINGS[parameter.kind_name].take and parameter not in values]
    lines = [take(function, value) for value in values]
    capacities = {parameter.arguments[0] for parameter in others if parameter.kind_name in ("out", "out_text")}
    lines += [f"{value.name} = TGL_MIN({value.name}, TGL_MAX_RESULTS);" for value in values if value.name in capacities]
    lines += [take(function, other) for other in others]
    if any(parameter.kind_name not in ("name", "claimed") for parameter in others):
        lines.append("if (TGL_UNLIKELY(call->refused)) return;")
    return lines


def run(function: Function) -> list[str]:
    work = f"tglr_gl.{function.name}({function.argument_list()})"
    if function.hook("run"):
        work = call_hook(function.hook("run"), "call")
    returns, arguments = function.returns
    for parameter in function.parameters:
        if parameter.kind.is_download:
            return [f"while (tglr_download_next(call, &download, &{parameter.name})) {work};"]
        if parameter.kind_name == "new_names":
            count, kind = parameter.arguments
            return [f"do {work}; while (tglr_names_adopt(call, {kind}, &{count}, {parameter.name}));"]
    lines = [work + ";" if returns == "nothing" else f"{function.result_type} result = {work};"]
    if any(parameter.kind_name in ("out", "out_text") for parameter in function.parameters):
        lines.append(f"if (tglr_outs_need_second_run(call)) {{ {work}; tglr_outs_end_second_run(call); }}")
    if returns != "nothing":
        value = {"value": "result", "name": "tglr_name_to_client(call->context, {0}, result)",
                 "new_name": "tglr_name_adopt(call, {0}, chosen, result)"}[returns].format(*arguments)
        lines.append(f"tglr_reply_put_value(call, (uint64_t){value});")
    return lines


def decoder(function: Function) -> str:
    lines = ["tglr_reply_restart(call);"] if function.has_reply else ["(void)call;"]
    lines += take_fixed(function) + take_parameters(function)
    lines += [f"if (!{call_hook(hook, 'call')}) return;" for hook in function.hooks.get("guard", [])]
    if function.hook("draw"):
        lines.append("if (!call->context->arrays.all_buffered && "
                     f"!tglr_draw_prepare(call, &(struct tgl_draw){{{function.hook('draw')}}})) return;")
    lines += run(function)
    lines += [call_hook(hook, "call") + ";" for hook in function.hooks.get("then", [])]
    lines += [parameter.expand(give) + ";" for parameter in function.parameters
              if (give := DECODINGS[parameter.kind_name].give)]
    return define(f"static void decode_{function.name}(struct tglr_call *call)", lines)


def driver_header(functions: list[Function]) -> str:
    fields = [f"    {function.result_type} (*{function.name})({function.signature()});"
              for function in functions if not function.is_internal]
    return "\n".join(["#pragma once", '#include "common/gl/gl.h"', "struct tglr_gl {", *fields, "};",
                      "extern struct tglr_gl tglr_gl;", "/* The fields' names, in order, each ended by a zero. */",
                      "extern const char tglr_gl_names[];"])


def server_source(functions: list[Function]) -> str:
    sent = [function for function in functions if function.is_on_wire]
    parts = ['#include "server/render/session/hooks.h"\n', *map(decoder, sent),
             "const struct tglr_opcode tglr_opcodes[] = {"]
    parts += [f'    [{function.opcode}] = {{decode_{function.name}, "gl{function.name}", {function.fixed_size}, '
              f'{sum(bool(parameter.kind.blob) for parameter in function.parameters)}, '
              f'{" | ".join(function.hooks.get("trait", ["0"]))}}},' for function in sent]
    parts += ["};", "const uint32_t tglr_opcode_count = TGL_COUNT(tglr_opcodes);", "struct tglr_gl tglr_gl;",
              "const char tglr_gl_names[] ="]
    parts += [f'    "gl{function.name}\\0"' for function in functions if not function.is_internal]
    return "\n".join(parts) + ";"
