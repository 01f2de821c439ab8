"""Query objects."""
from generator import buffers
from generator.objects import life
from generator.rows import watch
from program import Out

CURRENT = "GetQueryiv $0 CURRENT_QUERY ?"


def begin(builder):
    query = builder.object("query")
    target = builder.value("query_target") if builder.is_bad() else query.target
    watch(builder, f"{CURRENT}, IsQuery $1", builder.call("BeginQuery", target, query))


def end(builder):
    watch(builder, CURRENT, builder.call("EndQuery", builder.object("query").target))


def result(builder):
    if builder.api != "es2":
        builder.need_state("QUERY_BUFFER_BINDING", "=", 0)
    query, pname = builder.object("query"), builder.pick(["QUERY_RESULT", "QUERY_RESULT_AVAILABLE", "QUERY_TARGET"])
    if pname == "QUERY_RESULT_AVAILABLE":
        builder.call("Finish")
    builder.call("GetQueryObject{i,ui,ui64}v", query, pname, Out())


def result_to_buffer(builder):
    query = builder.object("query")
    target, _ = buffers.bound(builder, "QUERY_BUFFER")
    builder.call("GetQueryObjectuiv", query, "QUERY_RESULT", builder.pick([0, 8]))
    builder.call("BindBuffer", target, 0)


QUERIES = [*life("query"), begin, begin, begin, end, end, end, result, result, result, result_to_buffer]
