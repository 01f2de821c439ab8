"""Display lists. What goes into one is whatever the other features do while it is open."""
from api import ENUMS
from generator.rows import watch

STATE = "LIST_INDEX LIST_MODE"


def name(builder):
    """A program either chooses all its names, and may then do arithmetic on them, or has them all made."""
    return builder.pick([1, 2, 3, 1, 2, 0]) if builder.chooses_list_names else builder.object("list")


def make(builder):
    if not builder.chooses_list_names:
        made = builder.variable("list")
        builder.call("GenLists", 1, result=made)
        watch(builder, "IsList $0", [made])


def begin_or_end(builder):
    if (builder.names.context in builder.names.compiling) != builder.is_bad():
        builder.call("EndList")
    else:
        builder.call("NewList $0 COMPILE|COMPILE_AND_EXECUTE", earlier=[name(builder)])
        watch(builder, f"{STATE}, IsList $0", builder.lines[-1].arguments)


def call(builder):
    called = name(builder)
    if builder.names.context in builder.names.compiling:
        # One call from a list to a list is all, since a list that calls itself twice would run for 2^64 calls.
        if builder.has_nested_lists:
            return
        builder.has_nested_lists = True
    if builder.chooses_list_names and builder.chance(0.3):
        builder.call("CallLists", 1, "UNSIGNED_BYTE", [called])
    else:
        builder.call("CallList", called)


def change(builder):
    if builder.chooses_list_names and builder.chance(0.5):
        builder.call("ListBase 0|0|1")
        watch(builder, "LIST_BASE")
    else:
        deleted = name(builder)
        builder.call("DeleteLists", deleted, builder.pick([1, 2, 0, -1]) if builder.chooses_list_names else 1)
        watch(builder, "IsList $0", [deleted])


def open_primitive(builder):
    if builder.leaves_primitives_open:
        pattern = builder.pick(["Begin primitive", "End", "End"])
        # In this mode Mesa 22 puts the glBegin off, and meanwhile accepts calls that the specification refuses.
        if pattern != "End":
            builder.need_state("LIST_MODE", "!", ENUMS["COMPILE_AND_EXECUTE"])
        builder.call(pattern)


LISTS = [make, begin_or_end, begin_or_end, begin_or_end, begin_or_end, call, call, call, call, change, open_primitive]
