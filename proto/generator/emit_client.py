"""Writes the client's GL entry points, which run the hooks around the encoders, and the tables about them."""
import hashlib
import re

from .coverage import Coverage
from .emit_encoders import CONTEXT, encoder, read_results
from .model import Function, Parameter, call_hook, define
from .registry import ContractError, Providers
from .unchecked import Unchecked

COPIED_ELEMENTS = 16  # Of an array that a display list keeps for the client.
REAL_TYPES = {"GLfloat", "GLdouble", "GLclampf", "GLclampd"}


def identifier(function: Function) -> str:
    return f"TGL_FUNCTION_{function.name}"


def hook_lines(function: Function, key: str) -> list[str]:
    return [call_hook(hook, "ctx") + ";" for hook in function.hooks.get(key, [])]


def indent(lines: list[str]) -> list[str]:
    return ["    " + line for line in lines]


def listed_parameters(function: Function) -> list[Parameter]:
    """Those that the hooks for display lists use."""
    words = set(re.findall(r"\w+", " ".join(function.hooks["listed"])))
    return [parameter for parameter in function.parameters if parameter.name in words]


def listed_helpers(function: Function) -> str:
    """The function that mirrors the call, and its form for a copy of the arguments that a display list has kept."""
    name, used = function.name, listed_parameters(function)
    fields = [f"{parameter.declaration.base_type} {parameter.name}[{COPIED_ELEMENTS}];"
              if parameter.declaration.indirection else f"{parameter.declaration.c_type} {parameter.name};"
              for parameter in used]
    declared = ", ".join([CONTEXT, *(f"{parameter.declaration.c_type} {parameter.name}" for parameter in used)])
    unpacked = ", ".join(["ctx", *(f"copy->{parameter.name}" for parameter in used)])
    return "\n".join([
        f"struct arguments_{name} {{ {' '.join(fields) or 'char none;'} }};",
        define(f"static inline void mirror_{name}({declared})", hook_lines(function, "listed")),
        define(f"static void replay_{name}({CONTEXT}, const void *arguments)",
               [f"const struct arguments_{name} *copy TGL_UNUSED = arguments;", f"mirror_{name}({unpacked});"])])


def mirror_listed(function: Function) -> list[str]:
    name, used = function.name, listed_parameters(function)
    scalars = [f".{parameter.name} = {parameter.name}" for parameter in used if not parameter.declaration.indirection]
    listing = "TGL_MAYBE_COMPILED" if function.hook("listing") == "maybe" else "TGL_COMPILED"
    for array in (parameter for parameter in used if parameter.declaration.indirection):
        if array.kind_name not in ("fixed", "vector", "array", "names"):
            raise ContractError(f"gl{name}: a display list cannot keep a copy of '{array.name}'")
        copied = array.expand("tgl_list_copy_argument(copy.{p}, sizeof copy.{p}, {p}, tgl_bytes({0}, {e}))")
        listing = f"{copied} ? {listing} : TGL_INCOMPLETE"
    return [f"if (tgl_call_is_plain(ctx, {identifier(function)})) {{",
            f"    mirror_{name}({', '.join(['ctx', *(parameter.name for parameter in used)])});",
            "} else {",
            f"    struct arguments_{name} copy = {{{', '.join(scalars) or '0'}}};",
            f"    const enum tgl_listing listing = {listing};",
            f"    tgl_list_mirror(ctx, {identifier(function)}, listing, replay_{name}, &copy, sizeof copy);",
            "}"]


def key_helper(function: Function) -> str:
    """The key of a query's answer: the hook's, with the function and every argument that is not an object's name."""
    lines = [f"(void){parameter.name};" for parameter in function.parameters]
    lines.append(f"tgl_key key = tgl_key_add_function({call_hook(function.hook('key'), 'ctx')}, "
                 f"{identifier(function)});")
    for parameter in function.parameters:
        if parameter.kind_name in ("value", "out_text"):
            lines.append(f"key = tgl_key_add(key, (uint64_t)({parameter.expand(parameter.kind.scalar)}));")
        elif parameter.kind_name == "string":
            lines.append(f"key = tgl_key_add_text(key, {parameter.name});")
        elif parameter.kind_name == "array":
            lines.append(parameter.expand(
                "key = {p} && {0} <= 64 ? tgl_key_add_bytes(key, {p}, tgl_bytes({0}, {e})) : 0;"))
    return define(f"static tgl_key key_{function.name}({function.signature(CONTEXT)})", lines + ["return key;"])


def describe(function: Function) -> str:
    """The arguments of a printf that shows the call."""
    shown = [parameter for parameter in function.parameters
             if parameter.kind_name in ("value", "name", "claimed", "string")]
    formats = ["\\\"%.100s\\\"" if parameter.kind_name == "string" else
               "0x%x" if parameter.declaration.base_type == "GLenum" else "%lld" for parameter in shown]
    values = [f'{parameter.name} ? {parameter.name} : ""' if parameter.kind_name == "string" else
              parameter.name if text == "0x%x" else f"(long long){parameter.name}"
              for parameter, text in zip(shown, formats)]
    return ", ".join([f'"gl{function.name}({", ".join(formats)})"', *values])


def audit_helper(function: Function) -> str:
    """Has the server repeat a query that the client has answered."""
    send = f"tgl_send_{function.name}({function.argument_list('ctx')})"
    ask = f"{send}, tgl_audit_end(ctx, 0, own_result);" if function.result_type == "void" else \
        f"tgl_audit_end(ctx, own_result, (int64_t){send});"
    return define(f"static void audit_{function.name}({function.signature(CONTEXT, 'int64_t own_result')})",
                  [f"if (tgl_audit_begin(ctx, {describe(function)})) {ask}"])


def answers_itself(function: Function) -> bool:
    return bool(function.hook("local") or function.hook("key"))


def echo(function: Function) -> list[str]:
    send = f"tgl_send_{function.name}({function.argument_list('ctx')});"
    return ["ctx->stream.skips_wait = true;", send] if function.hook("echo") else []


def answer_locally(function: Function) -> list[str]:
    arguments = function.argument_list("ctx")
    local = " || ".join(call_hook(hook, "ctx") for hook in function.hooks.get("local", [])) or "false"
    lines = [f"bool is_answered = {local};"]
    if function.hook("key"):
        key = f"key_{function.name}({arguments})"
        lines += [f"if (!is_answered && tgl_answer_recall(ctx->answers, {key}, &ctx->stream)) {{",
                  *indent(read_results(function, "&ctx->stream") + hook_lines(function, "learn") + echo(function)),
                  "    is_answered = true;", "}"]
    own_result = "0" if function.result_type == "void" else "(int64_t)result"
    lines += ["if (is_answered) {", "    tgl_call_is_valid(ctx);",
              f"    if (TGL_UNLIKELY(ctx->audit)) audit_{function.name}({function.argument_list('ctx', own_result)});",
              "    goto done;", "}"]
    return [f"if (tgl_call_may_be_answered(ctx, {identifier(function)})) {{", *indent(lines), "}"]


def take_in_reply(function: Function) -> list[str]:
    lines = []
    if function.hook("key"):
        key = f"key_{function.name}({function.argument_list('ctx')})"
        lines.append(f"tgl_answer_remember(ctx->answers, {key}, &ctx->stream);")
    if function.hook("learn"):
        has_results = "tgl_reply_has_results(&ctx->stream)" if function.result_type == "void" else "true"
        lines += [f"if ({has_results}) {{", *indent(hook_lines(function, "learn")), "}"]
    if lines:
        lines = [f"if (tgl_context_can_ask(ctx) && tgl_function_is_present(ctx, {identifier(function)})) {{",
                 *indent(lines), "}"]
    return lines + ["if (tgl_stream_is_settled(&ctx->stream) && !ctx->primitive) tgl_stream_clear_call(&ctx->stream);"]


def is_download(function: Function) -> bool:
    return any(parameter.kind.is_download for parameter in function.parameters)


def predict_by_habit(function: Function) -> list[str]:
    """For a call that neither a proof nor a form has covered. One that always waits has the driver's word."""
    if not function.is_on_wire or (function.has_reply and not is_download(function)):
        return []
    numbers = ["0"]
    for parameter in function.parameters:
        is_real = parameter.declaration.base_type in REAL_TYPES
        if parameter.kind_name == "value":
            numbers.append(f"TGL_SIGN({parameter.name})" if is_real else f"(int64_t){parameter.name}")
        elif parameter.kind_name in ("name", "claimed"):
            numbers.append(parameter.expand("tgl_habit_of_name(ctx, {0}, {p})"))
        elif parameter.kind_name in ("array", "vector", "names") and not is_real:
            numbers.append(parameter.expand("tgl_habit_of_array({p}, tgl_bytes({0}, {e}))"))
        elif parameter.kind_name == "string":
            numbers.append(parameter.expand("tgl_habit_of_array({p}, 0)"))
        elif parameter.kind.blob:
            numbers.append(parameter.expand("tgl_habit_of_pointer({p})"))
    return ["if (TGL_UNLIKELY(ctx->predictions) && ctx->stream.last_cleared_call != ctx->stream.calls)",
            f"    tgl_predict_habit(ctx, {identifier(function)}, "
            f"tgl_form_of_habit(ctx, TGL_KEY({', '.join(numbers)})));"]


def make_call(function: Function) -> list[str]:
    lines = []
    if function.hook("form"):
        lines.append(f"if (TGL_UNLIKELY(ctx->predictions)) tgl_predict(ctx, {identifier(function)}, "
                     f"{call_hook(function.hook('form'), 'ctx')});")
    lines += hook_lines(function, "before")
    if function.hook("draw"):
        lines.append(f"if (tgl_draw_needs_memory(ctx)) tgl_draw_send_memory(ctx, &(struct tgl_draw){{"
                     f"{function.hook('draw')}}});")
    is_checked = function.hook("check") or function.hook("mirror")
    if is_checked:
        check = call_hook(function.hook("check"), "ctx") if function.hook("check") else "TGL_UNCHECKED"
        lines.append(f"const tgl_check check = tgl_call_prepare(ctx, {identifier(function)}, "
                     f"tgl_call_is_allowed(ctx) ? {check} : TGL_INVALID);")
    work = f"tgl_send_{function.name}({function.argument_list('ctx')})"
    if function.hook("instead"):
        work = call_hook(function.hook("instead"), "ctx")
        lines += [f"(void){parameter.name};" for parameter in function.command.parameters]
    if function.has_reply and not (function.hook("instead") or function.hook("waits") or is_download(function)):
        lines.append(f"if (TGL_UNLIKELY(tgl_traces_waits)) tgl_trace_detail({describe(function)});")
    lines.append(f"{work};" if function.result_type == "void" else f"result = {work};")
    if function.is_on_wire and function.has_reply and not function.hook("instead"):
        lines += take_in_reply(function)
    if is_checked:
        lines += [f"if (tgl_call_was_accepted(ctx, {identifier(function)}, check)) {{",
                  *indent(hook_lines(function, "mirror")), "}"]
    if function.hook("listed"):
        lines += mirror_listed(function)
    return lines + hook_lines(function, "after") + predict_by_habit(function)


def watch_for_unchecked(function: Function, unchecked: Unchecked) -> list[str]:
    """Notices the use of an unchecked extension: a function of its own, or its enum in a call that sets state."""
    if function.name in unchecked.functions and not function.has_reply:
        return [f"tgl_unchecked_note_call(ctx, {identifier(function)});"]
    sets_state = function.hook("listed") or function.hook("mirror")
    return [f"tgl_unchecked_note_enum(ctx, {parameter.name});" for parameter in function.command.parameters
            if sets_state and parameter.c_type == "GLenum"]


def entry_point(function: Function, unchecked: Unchecked) -> str:
    has_result = function.result_type != "void"
    leave = "return result;" if has_result else "return;"
    helpers = [listed_helpers(function)] if function.hook("listed") else []
    helpers += [key_helper(function)] if function.hook("key") else []
    helpers += [audit_helper(function)] if answers_itself(function) else []
    lines = [f"{function.result_type} result = 0;"] if has_result else []
    lines += ["struct tgl_context *ctx = tgl_current();", f"if (TGL_UNLIKELY(!ctx)) {leave}", "ctx->stream.calls++;"]
    lines += watch_for_unchecked(function, unchecked)
    if answers_itself(function):
        lines += [*answer_locally(function), "{", *indent(make_call(function)), "}", "done:"]
    else:
        lines += make_call(function)
    lines += ["if (TGL_UNLIKELY(ctx->stream.needs_epilogue)) tgl_call_epilogue(ctx);", leave]
    head = f"static {function.result_type} entry_{function.name}({function.signature()})"
    return "\n".join([*helpers, define(head, lines)])


def functions_header(functions: list[Function]) -> str:
    names = [f"    {identifier(function)}," for function in functions if not function.is_internal]
    return "\n".join(["#pragma once", "enum tgl_function {", *names, "    TGL_FUNCTION_COUNT", "};"])


def function_infos(functions: list[Function], coverage: Coverage, providers: dict[str, Providers]) -> list[str]:
    aliases: dict[str, list[Providers]] = {}
    for alias, name in coverage.implementations.items():
        aliases.setdefault(name, []).append(providers.get(alias, Providers()))
    carried, rows = set(coverage.extensions), []
    for function in (function for function in functions if not function.is_internal):
        found = aliases[function.name]
        versions = [min((each.versions[kind] for each in found if kind in each.versions), default=0)
                    for kind in ("gl", "core", "es1", "es2")]
        lists = [" ".join(sorted({name for each in found for kind in kinds
                                  for name in each.extensions.get(kind, ())} & carried))
                 for kinds in (["gl"], ["core"], ["es1", "es2"])]
        name_hash = hashlib.sha256(function.name.encode()).hexdigest()[:16]
        fields = [f'"gl{function.name}"', f"0x{name_hash}", *map(str, versions), *(f'"{names}"' for names in lists)]
        rows.append(f"    [{identifier(function)}] = {{{', '.join(fields)}}},")
    return ["const struct tgl_function_info tgl_function_infos[TGL_FUNCTION_COUNT] = {", *rows, "};"]


def unchecked_extensions(unchecked: Unchecked) -> list[str]:
    rows = [f'    {{"{name}", (const uint16_t[]){{{", ".join(map(hex, values))}, 0}}}},'
            for name, values in unchecked.enums.items()]
    return ["const struct tgl_unchecked_extension tgl_unchecked_extensions[] = {", *rows, "    {0},", "};"]


def client_source(functions: list[Function], coverage: Coverage, providers: dict[str, Providers],
                  unchecked: Unchecked) -> str:
    parts = ['#include "client/libGL/hooks.h"\n']
    parts += [encoder(function) for function in functions if function.is_on_wire]
    parts += [entry_point(function, unchecked) for function in functions if not function.is_internal]
    parts += function_infos(functions, coverage, providers) + unchecked_extensions(unchecked)
    parts.append("const struct tgl_entry_point tgl_entry_points[] = {")
    parts += [f'    {{"gl{name}", (void (*)(void))entry_{coverage.implementations[name]}}},'
              for name in sorted(coverage.implementations)]
    return "\n".join(parts + ["};", "const size_t tgl_entry_point_count = TGL_COUNT(tgl_entry_points);"])
