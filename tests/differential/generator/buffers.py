"""Buffers: their stores, their mappings, and the calls with which the device writes to them."""
from api import ENUMS
from generator.contexts import wait_for_device
from generator.objects import bind_to, life
from generator.rows import table, watch
from program import POOL_FLOATS, Line, Out, Pool

READ, WRITE = "MAP_READ_BIT", "MAP_WRITE_BIT"
PERSISTENT, COHERENT, EXPLICIT = "MAP_PERSISTENT_BIT", "MAP_COHERENT_BIT", "MAP_FLUSH_EXPLICIT_BIT"
STORAGE_FLAGS = [f"{READ}+{WRITE}+{PERSISTENT}+{COHERENT}+DYNAMIC_STORAGE_BIT"] * 4 + [
    f"{WRITE}+{PERSISTENT}+{COHERENT}", f"{READ}+{WRITE}+{PERSISTENT}", f"{READ}+{WRITE}", "DYNAMIC_STORAGE_BIT",
    COHERENT]
LASTING_ACCESS = [f"{READ}+{WRITE}+{PERSISTENT}+{COHERENT}"] * 2 + [
    f"{WRITE}+{PERSISTENT}+{COHERENT}", f"{READ}+{PERSISTENT}+{COHERENT}", f"{READ}+{WRITE}+{PERSISTENT}",
    f"{WRITE}+{PERSISTENT}+{EXPLICIT}"]
PARAMETERS = "GetBufferParameter{i,i64}v $0 buffer_pname ?"
INDEXED = "|".join(f"{target}_BUFFER_{part}" for part in ("BINDING", "START", "SIZE")
                   for target in ("UNIFORM", "SHADER_STORAGE", "ATOMIC_COUNTER", "TRANSFORM_FEEDBACK"))
GENERIC = "UNIFORM_BUFFER_BINDING SHADER_STORAGE_BUFFER_BINDING TRANSFORM_FEEDBACK_BUFFER_BINDING"


def data(builder):
    """There are few different contents, so that a write often equals what the buffer held at some time."""
    return Pool(POOL_FLOATS + builder.pick([0, 0, 4096, 8192]))


def bound(builder, target=None, buffer=None):
    """Binds a buffer. The step goes on only if that worked."""
    buffer = buffer or builder.object("buffer")
    target = target or builder.favourite("work target", ["ARRAY_BUFFER", "COPY_READ_BUFFER", "COPY_WRITE_BUFFER"])
    bind_to(builder, "buffer", target, buffer)
    builder.need_state(target + "_BINDING", "!", 0)
    builder.need_state(target + "_BINDING", "=", buffer)
    return target, buffer


def need_parameter(builder, target, pname, operator, wanted):
    builder.need(operator, wanted, "GetBufferParameteriv", target, pname, Out(4))


def store(builder):
    target, buffer = bound(builder)
    if builder.chance(0.4):
        builder.call("BufferStorage{,EXT}", target, buffer.size, data(builder), builder.pick(STORAGE_FLAGS))
    elif builder.chance(0.2):
        need_parameter(builder, target, "BUFFER_IMMUTABLE_STORAGE", "=", 0)
        builder.call("BufferData", target, buffer.size, 0, "STREAM_DRAW")
        builder.call("BufferSubData", target, 0, buffer.size, data(builder))
    else:
        size = builder.pick([-1, 0, 100]) if builder.is_bad() else buffer.size
        builder.call("BufferData", target, size, data(builder), builder.value("usage"))
    watch(builder, PARAMETERS, [target])


def update(builder):
    pattern = builder.pick(["BufferSubData buffer_target", "NamedBufferSubData{,EXT} @buffer"])
    builder.call(pattern + " offset length", data(builder))


def contents(builder):
    target, buffer = bound(builder)
    if builder.has("GetBufferSubData") and builder.chance(0.6):
        builder.call("GetBufferSubData", target, 0, buffer.size, Out(buffer.size))
    else:
        need_parameter(builder, target, "BUFFER_MAPPED", "=", 0)
        map_range(builder, target, buffer, 0, buffer.size, READ)
        need_mapping(builder, target, buffer)
        read(builder, buffer, 0, buffer.size)
        builder.call("UnmapBuffer", target)


def map_range(builder, target, buffer, offset, size, access):
    mapping = buffer, max(size, 0), access
    if builder.has("MapNamedBufferRange") and builder.chance(0.2):
        builder.call("MapNamedBufferRange", buffer, offset, size, access, mapping=mapping)
    else:
        builder.call("MapBufferRange", target, offset, size, access, mapping=mapping)
    watch(builder, PARAMETERS + ", GetBufferPointerv $0 BUFFER_MAP_POINTER ?", [target])


def need_mapping(builder, target, buffer):
    builder.need("=", f"m{buffer.index}", "GetBufferPointerv", target, "BUFFER_MAP_POINTER", Out(8))


def write(builder, buffer, offset, size):
    source = data(builder).offset + offset
    builder.lines.append(Line(f"write {buffer.index} {ENUMS[WRITE]} {offset} {size} {source}",
                              f"memcpy(mapping_of({buffer}) + {offset}, pool + {source}, {size});", uses=[buffer]))


def read(builder, buffer, offset, size):
    builder.lines.append(Line(f"read {buffer.index} {ENUMS[READ]} {offset} {size}",
                              f"print(mapping_of({buffer}) + {offset}, {size});", uses=[buffer]))


def map_briefly(builder):
    target, buffer = bound(builder)
    offset, size = builder.pick([(0, buffer.size), (builder.value("offset"), builder.value("length"))])
    extra = builder.pick(["", "", READ, EXPLICIT, "MAP_INVALIDATE_RANGE_BIT", "MAP_INVALIDATE_BUFFER_BIT",
                          "MAP_UNSYNCHRONIZED_BIT", "InvalidateBufferData"])
    need_parameter(builder, target, "BUFFER_MAPPED", "=", 0)
    if extra in ("MAP_INVALIDATE_BUFFER_BIT", "InvalidateBufferData"):
        # All that is invalidated is written again.
        offset, size = 0, buffer.size
        need_parameter(builder, target, "BUFFER_SIZE", "=", size)
    if extra == "InvalidateBufferData":
        need_parameter(builder, target, "BUFFER_IMMUTABLE_STORAGE", "=", 0)
        builder.call(extra, buffer)
    if extra == "MAP_UNSYNCHRONIZED_BIT":
        wait_for_device(builder)
    map_range(builder, target, buffer, offset, size, f"{WRITE}+{extra}" if extra.isupper() else WRITE)
    need_mapping(builder, target, buffer)
    size = max(size, 0)
    start, length = (0, size) if "INVALIDATE" in extra.upper() else builder.pick([(0, size), (size // 4, size // 2)])
    read(builder, buffer, 0, size)
    write(builder, buffer, start, length)
    if extra == EXPLICIT:
        builder.call("FlushMappedBufferRange", target, start, length)
    if builder.chance(0.3):
        builder.call(PARAMETERS, earlier=[target])
    builder.call("UnmapBuffer", target)


def map_lastingly(builder):
    target, buffer = bound(builder)
    if builder.chance(0.2):
        need_parameter(builder, target, "BUFFER_SIZE", "=", buffer.size)
        choice, access = builder.pick([("READ_ONLY", READ), ("WRITE_ONLY", WRITE), ("READ_WRITE", f"{READ}+{WRITE}")])
        builder.call("MapBuffer", target, choice, mapping=(buffer, buffer.size, access))
        return
    if builder.chance(0.6):
        builder.call("BufferStorage{,EXT}", target, buffer.size, data(builder), STORAGE_FLAGS[0])
    offset = builder.pick([0, 0, 32])
    map_range(builder, target, buffer, offset, buffer.size - offset, builder.pick(LASTING_ACCESS))
    builder.mapped[buffer] = builder.lines[-1].arguments[-1]


def use_mapping(builder):
    buffer = builder.object("buffer", lambda variable: variable in builder.mapped or builder.chance(0.1))
    target, _ = bound(builder, buffer=buffer)
    need_mapping(builder, target, buffer)
    access = builder.mapped.get(buffer, f"{READ}+{WRITE}")
    need_parameter(builder, target, "BUFFER_ACCESS_FLAGS", "=", sum(ENUMS[bit] for bit in access.split("+")))
    needs_barrier = PERSISTENT in access and COHERENT not in access
    if needs_barrier:
        # A barrier that is compiled into a list would not run.
        if builder.api == "compat":
            builder.need_state("LIST_INDEX", "=", 0)
        builder.call("MemoryBarrier CLIENT_MAPPED_BUFFER_BARRIER_BIT")
    wait_for_device(builder)
    read(builder, buffer, 0, buffer.size)
    if WRITE in access and builder.chance(0.7):
        offset, size = builder.pick([(0, 32), (16, 16), (4, 8)])
        write(builder, buffer, offset, size)
        if EXPLICIT in access:
            builder.call("FlushMappedBufferRange", target, offset, size)
        elif needs_barrier:
            builder.call("MemoryBarrier CLIENT_MAPPED_BUFFER_BARRIER_BIT")


def copy(builder):
    bound(builder, "COPY_READ_BUFFER")
    bound(builder, "COPY_WRITE_BUFFER")
    builder.call("CopyBufferSubData COPY_READ_BUFFER COPY_WRITE_BUFFER offset offset length")


def clear(builder):
    # Mesa 22 applies these modes to the one value, against the specification, and so reads past it.
    for mode in "ROWS", "PIXELS", "IMAGES":
        builder.need_state("UNPACK_SKIP_" + mode, "=", 0)
    builder.call("ClearNamedBufferSubData @buffer R32F offset length RED FLOAT", data(builder))


others = table(f"""
BindBufferBase indexed_target index @buffer|@buffer|0 -> Geti {INDEXED} $1 ?, {GENERIC}
BindBufferRange indexed_target index @buffer offset length -> Geti {INDEXED} $1 ?, {GENERIC}
UnmapBuffer buffer_target -> {PARAMETERS}
UnmapNamedBuffer @buffer -> GetNamedBufferParameter{{i,i64}}v $0 buffer_pname ?
CopyNamedBufferSubData @buffer @buffer offset offset length
GetNamedBufferParameteriv{{,EXT}} @buffer buffer_pname ?
GetBufferParameteriv buffer_target buffer_pname ?
""")


def bind_several(builder):
    buffers = [builder.object("buffer"), builder.object("buffer")]
    watch(builder, f"Geti {INDEXED} $1 ?, {GENERIC}", builder.call("BindBuffersBase indexed_target index 2", buffers))


BUFFERS = [*life("buffer"), store, store, store, update, contents, contents, copy, clear, others, others, bind_several]
MAPPINGS = [life("buffer")[0], store, map_briefly, map_briefly, map_lastingly, use_mapping, use_mapping, contents, copy]
