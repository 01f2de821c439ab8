"""Vertex arrays, in buffers and in the app's memory, and draws."""
import struct

from api import ENUMS
from generator import buffers, textures
from generator.framebuffers import clear, look
from generator.objects import bind_to, life
from generator.rows import table, watch
from program import DRAWABLE, POOL_FLOATS, Pool

ATTRIB = "GetVertexAttrib{i,i,f,Ii}v $0 attrib_pname ?"
BINDING = "Geti VERTEX_BINDING_BUFFER|VERTEX_BINDING_OFFSET|VERTEX_BINDING_STRIDE|VERTEX_BINDING_DIVISOR $0 ?"
NAMED = "GetVertexArrayIndexediv $0 $1 attrib_pname ?"
FIXED_POINTERS = {"VERTEX": "VertexPointer components", "COLOR": "ColorPointer components", "NORMAL": "NormalPointer",
                  "TEXTURE_COORD": "TexCoordPointer components", "SECONDARY_COLOR": "SecondaryColorPointer 3"}

# Mesa 22 keeps only the lowest bit of `normalized`, where the specification takes all but 0 for true.
# Mesa takes a deleted buffer's name for that buffer where it is still attached, though the specification refuses it.
settings = table(f"""
{{Enable,Disable}}VertexAttribArray attrib_index -> {ATTRIB}
{{Enable,Disable}}ClientState fixed_array -> IsEnabled $0, Get $0 ?
ClientActiveTexture texture_unit -> CLIENT_ACTIVE_TEXTURE, TEXTURE_COORD_ARRAY TEXTURE_COORD_ARRAY_BUFFER_BINDING
VertexAttribDivisor attrib_index 0|1|2 -> {ATTRIB}, {BINDING}
VertexAttribFormat attrib_index components vertex_type 0|1 0|4|5000 -> {ATTRIB}
VertexAttribBinding attrib_index attrib_index -> {ATTRIB}
BindVertexBuffer attrib_index @@buffer|0 offset stride -> {ATTRIB}, {BINDING}
VertexBindingDivisor attrib_index 0|1 -> {BINDING}
{{Enable,Disable}}VertexArrayAttrib @array attrib_index -> {NAMED}
VertexArrayVertexBuffer @array attrib_index @@buffer offset stride -> {NAMED}
VertexArrayElementBuffer @array @buffer|0 -> GetVertexArrayiv $0 ELEMENT_ARRAY_BUFFER_BINDING ?,
        ELEMENT_ARRAY_BUFFER_BINDING
""")


def source(builder):
    """Mesa 22 takes over a pointer that it refuses for its stride or its vertex array, so programs give none."""
    if builder.api == "core":
        builder.need_state("VERTEX_ARRAY_BINDING", "!", 0)
    if builder.api == "core" or builder.chance(0.4):
        buffers.bound(builder, "ARRAY_BUFFER")
        return builder.pick([0, 0, 16])
    if builder.api != "es1":
        builder.call("BindVertexArray", 0)
    builder.call("BindBuffer", "ARRAY_BUFFER", 0)
    return Pool(POOL_FLOATS + 16 * builder.random.randrange(8))


def pointer(builder):
    if builder.has("VertexPointer") and (builder.api == "es1" or builder.chance(0.5)):
        array = builder.pick(["VERTEX", "VERTEX", *FIXED_POINTERS])
        builder.call(f"{FIXED_POINTERS[array]} vertex_type good_stride", source(builder))
        builder.call("EnableClientState", f"{array}_ARRAY")
        parts = " ".join(f"{array}_ARRAY_{part}" for part in ("TYPE", "STRIDE", "BUFFER_BINDING"))
        watch(builder, f"{parts}, GetPointerv {array}_ARRAY_POINTER ?")
    else:
        arguments = builder.call("VertexAttribPointer 0|1|attrib_index components vertex_type 0|1 good_stride",
                                 source(builder))
        builder.call("EnableVertexAttribArray", arguments[0])
        watch(builder, f"{ATTRIB}, GetVertexAttribPointerv $0 VERTEX_ATTRIB_ARRAY_POINTER ?", arguments)


def need_drawable(builder):
    builder.lines.append(DRAWABLE)
    # The specification refuses a draw inside a primitive. Mesa 22 compiles it, and ends the list's primitive with it.
    if builder.leaves_primitives_open:
        builder.need_state("LIST_MODE", "!", ENUMS["COMPILE"])
    if builder.api in ("core", "es2"):
        builder.need_state("CURRENT_PROGRAM", "!", 0)


def draw(builder):
    need_drawable(builder)
    if builder.chance(0.6):
        patterns = ["DrawArrays primitive 0|1 3|3|2|0|-1", "DrawArraysInstanced primitive 0 3 0|1|2"]
        # Mesa crashes when it compiles this one into a list and no array has positions.
        if builder.names.context not in builder.names.compiling:
            patterns.append("MultiDrawArrays primitive 0|1*2 3*2 2")
        builder.call(builder.pick(patterns))
        return
    # The indices are in the call itself, so that they stay within the arrays.
    builder.call("BindBuffer", "ELEMENT_ARRAY_BUFFER", 0)
    indices = [builder.random.randrange(4) for _ in range(6)]
    function, rest = builder.pick([("DrawElements primitive", []), ("DrawRangeElements primitive 0 3", []),
                                   ("DrawElementsBaseVertex primitive", [1]), ("DrawElementsInstanced primitive", [2])])
    builder.call(function, builder.pick([3, 6]), "UNSIGNED_BYTE", indices, *rest)


def draw_with_index_buffer(builder):
    target, _ = buffers.bound(builder, "ELEMENT_ARRAY_BUFFER")
    buffers.need_parameter(builder, target, "BUFFER_IMMUTABLE_STORAGE", "=", 0)
    indices = [builder.random.randrange(4) for _ in range(8)]
    builder.call("BufferData", target, len(indices), indices, builder.pick(["STATIC_DRAW", "DYNAMIC_DRAW"]))
    need_drawable(builder)
    builder.call("DrawElements primitive 3|6 UNSIGNED_BYTE 0|2")


def draw_indirectly(builder):
    target, _ = buffers.bound(builder, "DRAW_INDIRECT_BUFFER")
    buffers.need_parameter(builder, target, "BUFFER_IMMUTABLE_STORAGE", "=", 0)
    commands = struct.pack("8I", *(value for _ in range(2) for value in (3, builder.pick([0, 1, 2]), 0, 0)))
    builder.call("BufferData", target, len(commands), list(commands), "DYNAMIC_DRAW")
    need_drawable(builder)
    builder.call(builder.pick(["DrawArraysIndirect primitive 0|16|32", "MultiDrawArraysIndirect primitive 0 2 0"]))


def draw_with_texture(builder):
    """Drawing to a texture that is also sampled is undefined, so this draws only to the surface."""
    if builder.api != "es1":
        builder.need_state("DRAW_FRAMEBUFFER_BINDING", "=", 0)
    bind_to(builder, "texture", "TEXTURE_2D", builder.object("texture"))
    builder.call("TexParameteri TEXTURE_2D TEXTURE_MIN_FILTER NEAREST|LINEAR")
    if builder.has("TexEnvi"):
        builder.call("Enable TEXTURE_2D")
    draw(builder)


def immediate(builder):
    builder.call("Begin primitive")
    # Mesa 22 may crash when it compiles a primitive whose first vertex lacks what a later one has.
    is_compiled = builder.names.context in builder.names.compiling
    for vertex in range(3):
        # After colours of 4, 3, 4 and 3 components Mesa 22 keeps the old alpha, so a program's vertices have one kind.
        if is_compiled and vertex == 0 or builder.chance(0.5):
            builder.call(builder.vertex_colour)
        builder.call("Vertex2f unit")
    builder.call("End")
    # When Mesa 22 compiles and executes a primitive whose vertices change their format, it stays inside of it until the
    # next call that it compiles. This one does nothing else.
    if builder.names.context in builder.names.compiling:
        builder.call("PassThrough 0")
    watch(builder, "CURRENT_COLOR")


ARRAYS = [*life("array"), *life("buffer")[1:4], pointer, pointer, pointer, settings, settings, settings]
DRAWS = [pointer, pointer, buffers.store, draw, draw, draw, draw_with_index_buffer, draw_indirectly, immediate, clear,
         look, look]
SAMPLING = [pointer, textures.image, textures.sub_image, textures.compressed_image, textures.texture_parameters,
            draw_with_texture, draw_with_texture, look, look]
