"""Writes the client's encoders: for each function, the C that puts a call into the batch and reads its reply."""
from .model import Function, define

CONTEXT = "struct tgl_context *ctx"
STREAM = "struct tgl_stream *stream"


def is_called_by_hand(function: Function) -> bool:
    return function.is_on_wire and (function.is_internal or function.hook("wire") == "shared"
                                    or bool(function.hook("instead")))


def needs_only_stream(function: Function) -> bool:
    return function.hook("floor") == "stream"


def encoder_head(function: Function) -> str:
    first = STREAM if needs_only_stream(function) else CONTEXT
    return f"{function.result_type} tgl_send_{function.name}({function.signature(first)})"


def write_call(function: Function) -> list[str]:
    blobs = [parameter for parameter in function.parameters if parameter.kind.blob]
    lines = [parameter.expand(parameter.kind.note) + ";" for parameter in function.parameters if parameter.kind.note]
    for blob in blobs:
        template = "tgl_blob_inline({p}, (uint64_t){0})" if needs_only_stream(function) else blob.kind.blob
        lines.append(f"struct tgl_blob {blob.name}_blob = {blob.expand(template)};")
    room = "".join(f" + tgl_blob_room(&{blob.name}_blob)" for blob in blobs)
    lines.append(f"uint8_t *at = tgl_stream_begin_call(to, {function.opcode}, {function.fixed_size}{room});")
    for parameter in function.parameters:
        if parameter.kind.scalar:
            lines.append(f"TGL_PUT(at, {parameter.wire_type}, {parameter.expand(parameter.kind.scalar)});")
        elif parameter.kind_name == "fixed":
            lines.append(parameter.expand("at = tgl_put_fixed(at, {p}, (size_t){0} * {e});"))
    if function.returns[0] == "new_name":
        lines.append("TGL_PUT(at, uint32_t, result);")
    lines += [f"at = tgl_blob_put(at, &{blob.name}_blob);" for blob in blobs]
    return lines + ["to->cursor = at;"]


def read_results(function: Function, stream: str) -> list[str]:
    lines = []
    if function.returns[0] != "nothing":
        lines.append(f"result = ({function.result_type})tgl_reply_value({stream});")
    if any(parameter.kind.is_download for parameter in function.parameters):
        has_size = any(parameter.name == "bufSize" for parameter in function.parameters)
        lines.append(f"const uint64_t room = {'tgl_bytes(bufSize, 1)' if has_size else 'UINT64_MAX'};")
    return lines + [parameter.expand(parameter.kind.receive).replace("(stream,", f"({stream},") + ";"
                    for parameter in function.parameters if parameter.kind.receive]


def read_reply(function: Function) -> list[str]:
    lines = [f'tgl_stream_wait(to, "gl{function.name}");', *read_results(function, "to")]
    conditions = [f"{parameter.name}_blob.form != TGL_BLOB_OFFSET" for parameter in function.parameters
                  if parameter.kind.is_download] + function.hooks.get("waits", [])
    if not conditions:
        return lines
    return [f"if ({' && '.join(conditions)}) {{", *("    " + line for line in lines), "}"]


def encoder(function: Function) -> str:
    lines = [f"struct tgl_stream *const to = {'stream' if needs_only_stream(function) else '&ctx->stream'};"]
    lines += [f"(void){parameter.name};" for parameter in function.parameters
              if parameter.kind_name in ("unsent", "lengths")]
    returns, arguments = function.returns
    if function.result_type != "void":
        start = f"tgl_name_choose(ctx, {arguments[0]})" if returns == "new_name" else "0"
        lines.append(f"{function.result_type} result = {start};")
    lines += write_call(function) + (read_reply(function) if function.has_reply else [])
    if function.result_type != "void":
        lines.append("return result;")
    return define(("" if is_called_by_hand(function) else "static inline ") + encoder_head(function), lines)


def encoders_header(functions: list[Function]) -> str:
    heads = [encoder_head(function) + ";" for function in functions if is_called_by_hand(function)]
    return "\n".join(["#pragma once", '#include "common/gl/gl.h"', "struct tgl_context;", "struct tgl_stream;", *heads])
