"""Framebuffers, renderbuffers, and looking at what was drawn."""
from generator.objects import bind_to, life, suffix
from generator.rows import table, watch
from generator.textures import image, need_read_buffer, pixels

STATUS = "CheckFramebufferStatus $0"
ATTACHED = f"GetFramebufferAttachmentParameteriv $0 $1 attachment_pname ?, {STATUS}"
NAMED = "GetNamedFramebufferAttachmentParameteriv $0 $1 attachment_pname ?, CheckNamedFramebufferStatus $0 FRAMEBUFFER"
DRAW_BUFFERS = "DRAW_BUFFER DRAW_BUFFER0 DRAW_BUFFER1"

attach = table(f"""
FramebufferTexture2D framebuffer_target attachment TEXTURE_2D @texture|@texture|0 level -> {ATTACHED}
FramebufferRenderbuffer framebuffer_target attachment RENDERBUFFER @renderbuffer|@renderbuffer|0 -> {ATTACHED}
FramebufferTexture framebuffer_target attachment @texture level -> {ATTACHED}
FramebufferTextureLayer framebuffer_target attachment @texture level small -> {ATTACHED}
NamedFramebufferTexture @framebuffer attachment @texture level -> {NAMED}
NamedFramebufferRenderbuffer @framebuffer attachment RENDERBUFFER @renderbuffer -> {NAMED}
""")
settings = table(f"""
DrawBuffer color_buffer -> {DRAW_BUFFERS}, CheckFramebufferStatus FRAMEBUFFER
DrawBuffers 0|1|2|2 color_buffer*2 -> {DRAW_BUFFERS}
ReadBuffer color_buffer -> READ_BUFFER, CheckFramebufferStatus READ_FRAMEBUFFER
NamedFramebuffer{{Draw,Read}}Buffer @framebuffer|0 color_buffer -> {DRAW_BUFFERS} READ_BUFFER
FramebufferParameteri framebuffer_target FRAMEBUFFER_DEFAULT_WIDTH|FRAMEBUFFER_DEFAULT_HEIGHT size
        -> GetFramebufferParameteriv $0 $1 ?, {STATUS}
Get RED_BITS|DEPTH_BITS|STENCIL_BITS|SAMPLES|SAMPLE_BUFFERS|DOUBLEBUFFER|IMPLEMENTATION_COLOR_READ_FORMAT ? -> Get $0 ?
""")
clear = table("""
ClearColor unit
Clear COLOR_BUFFER_BIT|COLOR_BUFFER_BIT+DEPTH_BUFFER_BIT+STENCIL_BUFFER_BIT|COLOR_BUFFER_BIT|1
""")


def renderbuffer_storage(builder):
    bind_to(builder, "renderbuffer", "RENDERBUFFER", builder.object("renderbuffer"))
    pattern = builder.pick([f"RenderbufferStorage{suffix(builder, 'renderbuffer')} RENDERBUFFER"] * 3 + [
        "RenderbufferStorageMultisample RENDERBUFFER 0|1|4|99", "NamedRenderbufferStorage @renderbuffer"])
    builder.call(pattern + " sized_format size")
    watch(builder, "GetRenderbufferParameteriv RENDERBUFFER renderbuffer_pname ?, CheckFramebufferStatus FRAMEBUFFER")


def clear_buffer(builder):
    """On a surfaceless pbuffer Mesa 22 ignores this call, against the specification."""
    builder.need_state("DRAW_FRAMEBUFFER_BINDING", "!", 0)
    if builder.names.context not in builder.names.compiling:
        builder.call("ClearBufferfv COLOR 0|0|1 unit")


def look(builder):
    """Reads all of the surface, or the one pixel that every framebuffer has."""
    need_read_buffer(builder)
    size = builder.pick([64, 64, 1]) if builder.api != "es1" else 64
    if size > 1 and builder.api != "es1":
        builder.need_state("READ_FRAMEBUFFER_BINDING", "=", 0)
    builder.call("ReadPixels", 0, 0, size, size, "RGBA", "UNSIGNED_BYTE", pixels(builder, "PACK"))


FRAMEBUFFERS = [*life("framebuffer"), *life("renderbuffer")[1:], *life("texture")[1:4], renderbuffer_storage,
                renderbuffer_storage, image, attach, attach, attach, attach, attach, settings, settings, clear,
                clear_buffer, look]
