#include "server/render/gl/buffer.h"

#include "common/gl/pnames.h"
#include "server/render/gl/object.h"
#include "server/render/gl/storage.h"

GLuint tglr_buffer_name(struct tglr_context *context, enum tgl_addressing addressing, GLuint which) {
    if (addressing != TGL_BY_TARGET)
        return which;
    const int index = tgl_buffer_target_index(which);
    return index < 0 ? 0 : (GLuint)tglr_driver_integer(&context->driver, tgl_buffer_targets[index].binding);
}

struct tglr_buffer *tglr_buffer_find(struct tglr_context *context, enum tgl_addressing addressing, GLuint which) {
    return (struct tglr_buffer *)tglr_object_find(context, TGL_BUFFER, tglr_buffer_name(context, addressing, which));
}

bool tglr_buffer_is_stuck(struct tglr_context *context, GLenum target) {
    if (!context->group->deleted_objects)
        return false;
    const struct tglr_buffer *buffer = tglr_buffer_find(context, TGL_BY_TARGET, target);
    return buffer && buffer->object.is_deleted;
}

bool tglr_buffer_allow_storage(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLsizeiptr size) {
    return tglr_storage_choose(call, TGL_BUFFER, tglr_buffer_name(call->context, addressing, which)) &&
           tglr_storage_allow(call, TGLR_WHOLE, tgl_bytes(size, 1));
}

GLboolean tglr_buffer_map(struct tglr_call *call, GLuint addressing, GLuint which, GLboolean whole, GLintptr offset,
                          GLsizeiptr length, GLbitfield access) {
    if (addressing == TGL_BY_TARGET)
        return (whole ? tglr_gl.MapBuffer(which, access) : tglr_gl.MapBufferRange(which, offset, length, access)) !=
               NULL;
    const GLuint name = addressing == TGL_BY_NAME ? tglr_name_to_driver(call->context, TGL_BUFFER, which)
                                                  : tglr_name_claim(call, TGL_BUFFER, which);
    if (whole)
        return (addressing == TGL_BY_NAME ? tglr_gl.MapNamedBuffer : tglr_gl.MapNamedBufferEXT)(name, access) != NULL;
    return (addressing == TGL_BY_NAME ? tglr_gl.MapNamedBufferRange
                                      : tglr_gl.MapNamedBufferRangeEXT)(name, offset, length, access) != NULL;
}

bool tglr_buffer_fetch(struct tglr_context *context, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    if (context->driver.in_primitive || offset > INT64_MAX || size > TGL_MAX_BLOB)
        return false;
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    /* ES has no glGetBufferSubData. */
    const void *mapped = context->driver.is_es
                             ? tglr_gl.MapBufferRange(target, (GLintptr)offset, (GLsizeiptr)size, GL_MAP_READ_BIT)
                             : NULL;
    if (mapped) {
        memcpy(bytes, mapped, size);
        tglr_gl.UnmapBuffer(target);
    } else if (!context->driver.is_es) {
        tglr_gl.GetBufferSubData(target, (GLintptr)offset, (GLsizeiptr)size, bytes);
    }
    return !tglr_probe_end(&context->driver, probe) && (mapped || !context->driver.is_es);
}

GLboolean tglr_buffer_read(struct tglr_call *call, GLenum target, GLintptr offset, GLsizeiptr size, void *data) {
    return tglr_buffer_fetch(call->context, target, (uint64_t)offset, (uint64_t)size, data);
}
