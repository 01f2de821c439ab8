"""Sync objects, and changing between the two contexts."""
from generator.rows import watch
from program import DESTROY, DRAWABLE, Switch

ONE_MINUTE_NS = 60 * 10 ** 9


def fence(builder):
    sync = builder.variable("sync")
    builder.call("FenceSync", "SYNC_GPU_COMMANDS_COMPLETE", 0, result=sync)
    return sync


def wait_for_device(builder):
    if builder.has("FenceSync") and "sync" not in builder.names.frozen and builder.chance(0.5):
        sync = fence(builder)
        # Whether it had to wait is a matter of timing.
        builder.call("ClientWaitSync", sync, "SYNC_FLUSH_COMMANDS_BIT", ONE_MINUTE_NS, is_compared=False)
        builder.call("DeleteSync", sync)
    else:
        builder.call("Finish")


def switch(builder):
    if builder.leaves_primitives_open:
        builder.call("End")
    wait_for_device(builder)
    builder.lines.append(Switch(1 - builder.names.context))


def glance(builder):
    """Lets the other context draw nothing, with no synchronisation. That must not disturb this one."""
    builder.lines += [Switch(1 - builder.names.context), DRAWABLE]
    # The draw may run after this context has changed an attachment, so its error must not depend on one.
    if any(variable.kind == "framebuffer" for variable in builder.variables):
        builder.need_state("DRAW_FRAMEBUFFER_BINDING", "=", 0)
    builder.call("DrawArrays", "POINTS", 0, 0)
    builder.lines.append(Switch(builder.names.context))


def destroy(builder):
    """Ends the second context with all that it has bound, mapped or begun. Its next use makes a new one."""
    if builder.names.context == 1:
        switch(builder)
    builder.lines.append(DESTROY)


def make_sync(builder):
    watch(builder, "IsSync $0, GetSynciv $0 OBJECT_TYPE|SYNC_CONDITION|SYNC_FLAGS 1 ? ?",
          [fence(builder)])


def use_sync(builder):
    sync = builder.object("sync")
    builder.call("Finish")
    pattern = builder.pick(["ClientWaitSync $0 0|1|2 0|1000", "GetSynciv $0 SYNC_STATUS 1|1|0 ? ?",
                            "WaitSync $0 0|0|1 -1|-1|5", "DeleteSync $0", "DeleteSync $0"])
    # Inside a primitive Mesa 22 returns 0, where the specification has GL_WAIT_FAILED for every error.
    may_return_0 = builder.leaves_primitives_open and pattern.startswith("ClientWaitSync")
    builder.call(pattern, earlier=[sync], is_compared=not may_return_0)


SYNCS = [make_sync, use_sync, use_sync]
CONTEXTS = [*[switch, switch, glance] * 3, destroy]
