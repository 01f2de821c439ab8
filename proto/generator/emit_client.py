"""Writes the client's encoders, its GL entry points and the table that names them."""
from .model import Function, call_hook

CONTEXT = "struct tgl_context *ctx"


def is_called_by_hand(function: Function) -> bool:
    return function.is_on_wire and (function.is_internal or function.hook("wire") == "shared"
                                    or bool(function.hook("instead")))


def encoder_head(function: Function) -> str:
    return f"{function.result_type} tgl_send_{function.name}({function.signature(CONTEXT)})"


def write_call(function: Function) -> list[str]:
    blobs = [parameter for parameter in function.parameters if parameter.kind.blob]
    lines = [parameter.expand(parameter.kind.note) + ";" for parameter in function.parameters if parameter.kind.note]
    lines += [f"struct tgl_blob {blob.name}_blob = {blob.expand(blob.kind.blob)};" for blob in blobs]
    room = "".join(f" + tgl_blob_room(&{blob.name}_blob)" for blob in blobs)
    lines.append(f"uint8_t *at = tgl_call_begin(ctx, {function.opcode}, {function.fixed_size}{room});")
    for parameter in function.parameters:
        if parameter.kind.scalar:
            lines.append(f"TGL_PUT(at, {parameter.wire_type}, {parameter.expand(parameter.kind.scalar)});")
        elif parameter.kind_name == "fixed":
            lines.append(parameter.expand("at = tgl_put_fixed(at, {p}, (size_t){0} * {e});"))
    if function.returns[0] == "new_name":
        lines.append("TGL_PUT(at, uint32_t, result);")
    lines += [f"at = tgl_blob_put(at, &{blob.name}_blob);" for blob in blobs]
    return lines + ["ctx->batch.cursor = at;"]


def read_reply(function: Function) -> list[str]:
    lines = [f'tgl_call_wait(ctx, "gl{function.name}");']
    if function.returns[0] != "nothing":
        lines.append(f"result = ({function.result_type})tgl_reply_value(ctx);")
    for parameter in function.parameters:
        if parameter.kind.receive:
            lines.append(parameter.expand(parameter.kind.receive) + ";")
    conditions = [f"{parameter.name}_blob.form != TGL_BLOB_OFFSET" for parameter in function.parameters
                  if parameter.kind.is_download] + function.hooks.get("waits", [])
    if not conditions:
        return lines
    return [f"if ({' && '.join(conditions)}) {{", *("    " + line for line in lines), "}"]


def encoder(function: Function) -> str:
    lines = [f"(void){parameter.name};" for parameter in function.parameters
             if parameter.kind_name in ("unsent", "lengths")]
    returns, arguments = function.returns
    if function.result_type != "void":
        start = f"tgl_name_choose(ctx, {arguments[0]})" if returns == "new_name" else "0"
        lines.append(f"{function.result_type} result = {start};")
    lines += write_call(function) + (read_reply(function) if function.has_reply else [])
    if function.result_type != "void":
        lines.append("return result;")
    return define(("" if is_called_by_hand(function) else "static inline ") + encoder_head(function), lines)


def entry_point(function: Function) -> str:
    has_result = function.result_type != "void"
    leave = "return result;" if has_result else "return;"
    lines = [f"{function.result_type} result = 0;"] if has_result else []
    lines += ["struct tgl_context *ctx = tgl_current;", f"if (TGL_UNLIKELY(!ctx)) {leave}", "ctx->batch.calls++;"]
    lines += [f"if (!ctx->in_primitive && {call_hook(hook, 'ctx')}) {leave}"
              for hook in function.hooks.get("local", [])]
    lines += [call_hook(hook, "ctx") + ";" for hook in function.hooks.get("before", [])]
    if function.hook("draw"):
        lines.append(f"if (tgl_draw_needs_memory(ctx)) tgl_draw_send_memory(ctx, &(struct tgl_draw){{"
                     f"{function.hook('draw')}}});")
    work = f"tgl_send_{function.name}({function.argument_list('ctx')})"
    if function.hook("instead"):
        work = call_hook(function.hook("instead"), "ctx")
        lines += [f"(void){parameter.name};" for parameter in function.command.parameters]
    lines.append(f"result = {work};" if has_result else f"{work};")
    lines += [f"if (!ctx->in_primitive || tgl_primitive_was_refused(ctx)) {call_hook(hook, 'ctx')};"
              for hook in function.hooks.get("mirror", [])]
    lines += [call_hook(hook, "ctx") + ";" for hook in function.hooks.get("after", [])]
    lines += ["if (TGL_UNLIKELY(ctx->debug.synchronous)) tgl_debug_catch_up(ctx);", leave]
    return define(f"static {function.result_type} entry_{function.name}({function.signature()})", lines)


def define(head: str, lines: list[str]) -> str:
    return head + " {\n" + "".join(f"    {line}\n" for line in lines) + "}\n"


def client_header(functions: list[Function]) -> str:
    heads = [encoder_head(function) + ";" for function in functions if is_called_by_hand(function)]
    return "\n".join(["#pragma once", '#include "common/gl/gl.h"', "struct tgl_context;", *heads])


def client_source(functions: list[Function], implementations: dict[str, str]) -> str:
    parts = ['#include "client/libGL/hooks.h"\n']
    parts += [encoder(function) for function in functions if function.is_on_wire]
    parts += [entry_point(function) for function in functions if not function.is_internal]
    parts.append("const struct tgl_entry_point tgl_entry_points[] = {")
    parts += [f'    {{"gl{name}", (void (*)(void))entry_{implementations[name]}}},' for name in sorted(implementations)]
    return "\n".join(parts + ["};", "const size_t tgl_entry_point_count = TGL_COUNT(tgl_entry_points);"])
