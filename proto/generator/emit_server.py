"""Writes the worker's decoders, and the table of the driver's functions."""
from .decoding import DECODINGS
from .emit_client import define
from .model import Function, Parameter, call_hook


def take_fixed(function: Function) -> list[str]:
    if not function.fixed_size:
        return []
    lines = [f"const uint8_t *at = tgl_take_fixed(call, {function.fixed_size});", "if (TGL_UNLIKELY(!at)) return;"]
    for parameter in function.parameters:
        if parameter.kind.scalar:
            lines.append(f"TGL_TAKE(at, {parameter.wire_type}, {parameter.name}_sent);")
        elif parameter.kind_name == "fixed":
            lines.append(f"TGL_TAKE_ARRAY(at, {parameter.declaration.base_type}, {parameter.name}, "
                         f"{parameter.arguments[0]});")
    if function.returns[0] == "new_name":
        lines.append("TGL_TAKE(at, uint32_t, chosen);")
    return lines


def take(parameter: Parameter) -> str:
    value = parameter.expand(DECODINGS[parameter.kind_name].take)
    if parameter.kind.is_download:
        return f"struct tgl_download download = {value}; void *{parameter.name};"
    return f"{parameter.declaration.c_type} {parameter.name} TGL_UNUSED = ({parameter.declaration.c_type})({value});"


def take_parameters(function: Function) -> list[str]:
    """Plain values come first, since the sizes and classes of the others depend on them."""
    values = [parameter for parameter in function.parameters if parameter.kind_name == "value"]
    others = [parameter for parameter in function.parameters
              if DECODINGS[parameter.kind_name].take and parameter not in values]
    lines = list(map(take, values))
    capacities = {parameter.arguments[0] for parameter in others if parameter.kind_name in ("out", "out_text")}
    lines += [f"{value.name} = TGL_MIN({value.name}, TGL_MAX_RESULTS);" for value in values if value.name in capacities]
    lines += map(take, others)
    if any(parameter.kind_name not in ("name", "claimed") for parameter in others):
        lines.append("if (TGL_UNLIKELY(call->refused)) return;")
    return lines


def run(function: Function) -> list[str]:
    work = f"tgl_gl.{function.name}({function.argument_list()})"
    if function.hook("run"):
        work = call_hook(function.hook("run"), "call")
    returns, arguments = function.returns
    for parameter in function.parameters:
        if parameter.kind.is_download:
            return [f"while (tgl_download_next(call, &download, &{parameter.name})) {work};"]
    if returns == "nothing":
        return [work + ";"]
    value = {"value": "result", "name": "tgl_name_to_client(call->context, {0}, result)",
             "new_name": "tgl_name_adopt(call, {0}, chosen, result)"}[returns].format(*arguments)
    return [f"{function.result_type} result = {work};", f"tgl_reply_put_value(call, (uint64_t){value});"]


def decoder(function: Function) -> str:
    lines = ["tgl_reply_restart(call);"] if function.has_reply else ["(void)call;"]
    lines += take_fixed(function) + take_parameters(function)
    lines += [f"if (!{call_hook(hook, 'call')}) return;" for hook in function.hooks.get("guard", [])]
    if function.hook("draw"):
        lines.append("if (!call->context->arrays.all_buffered && "
                     f"!tgl_draw_prepare(call, &(struct tgl_draw){{{function.hook('draw')}}})) return;")
    lines += run(function)
    lines += [call_hook(hook, "call") + ";" for hook in function.hooks.get("then", [])]
    lines += [parameter.expand(give) + ";" for parameter in function.parameters
              if (give := DECODINGS[parameter.kind_name].give)]
    return define(f"static void decode_{function.name}(struct tgl_call *call)", lines)


def driver_header(functions: list[Function]) -> str:
    fields = [f"    {function.result_type} (*{function.name})({function.signature()});"
              for function in functions if not function.is_internal]
    return "\n".join(["#pragma once", '#include "common/gl/gl.h"', "struct tgl_gl {", *fields, "};",
                      "extern struct tgl_gl tgl_gl;", "/* The fields' names, in order, each ended by a zero. */",
                      "extern const char tgl_gl_names[];"])


def server_source(functions: list[Function]) -> str:
    sent = [function for function in functions if function.is_on_wire]
    parts = ['#include "server/render/hooks.h"\n', *map(decoder, sent), "const struct tgl_opcode tgl_opcodes[] = {"]
    parts += [f'    [{function.opcode}] = {{decode_{function.name}, "gl{function.name}", {function.fixed_size}, '
              f'{sum(bool(parameter.kind.blob) for parameter in function.parameters)}, '
              f'{" | ".join(function.hooks.get("trait", ["0"]))}}},' for function in sent]
    parts += ["};", "const uint32_t tgl_opcode_count = TGL_COUNT(tgl_opcodes);", "struct tgl_gl tgl_gl;",
              "const char tgl_gl_names[] ="]
    parts += [f'    "gl{function.name}\\0"' for function in functions if not function.is_internal]
    return "\n".join(parts) + ";"
