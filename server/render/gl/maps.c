#include "server/render/gl/maps.h"

#include "common/gl/pnames.h"
#include "server/render/session.h"

struct mapping {
    uint8_t *bytes;
    uint64_t length;
    bool is_writable;
};

GLboolean tgl_map_buffer(struct tgl_call *call, GLuint addressing, GLuint which, GLboolean whole, GLintptr offset,
                         GLsizeiptr length, GLbitfield access, TGL_UNUSED GLboolean wait) {
    if (addressing == TGL_BY_TARGET)
        return (whole ? tgl_gl.MapBuffer(which, access) : tgl_gl.MapBufferRange(which, offset, length, access)) != NULL;
    const GLuint name = tgl_name_to_driver(call->context, TGL_BUFFER, which);
    if (whole)
        return (addressing == TGL_BY_NAME ? tgl_gl.MapNamedBuffer : tgl_gl.MapNamedBufferEXT)(name, access) != NULL;
    return (addressing == TGL_BY_NAME ? tgl_gl.MapNamedBufferRange
                                      : tgl_gl.MapNamedBufferRangeEXT)(name, offset, length, access) != NULL;
}

static struct mapping mapping_at(const struct tgl_render_context *context, GLenum target) {
    void *pointer = NULL;
    GLint length = -1, access = GL_MAP_WRITE_BIT;
    tgl_gl.GetBufferPointerv(target, GL_BUFFER_MAP_POINTER, &pointer);
    tgl_gl.GetBufferParameteriv(target, GL_BUFFER_MAP_LENGTH, &length);
    tgl_gl.GetBufferParameteriv(target, GL_BUFFER_ACCESS_FLAGS, &access);
    /* Without ranges, a mapping is of the whole buffer. */
    if (length < 0 && context->version < 30)
        tgl_gl.GetBufferParameteriv(target, GL_BUFFER_SIZE, &length);
    return (struct mapping){length > 0 ? pointer : NULL, (uint64_t)TGL_MAX(length, 0), access & GL_MAP_WRITE_BIT};
}

static struct mapping find_mapping(struct tgl_render_context *context, GLuint buffer) {
    struct mapping mapping = {0};
    if (context->in_primitive)
        return mapping;
    const bool has_spare_target = tgl_context_has(context, GL_COPY_READ_BUFFER_BINDING);
    const GLenum target = has_spare_target ? GL_COPY_READ_BUFFER : GL_ARRAY_BUFFER;
    const struct tgl_probe probe = tgl_probe_begin(context);
    if (tgl_gl.IsBuffer(buffer)) {
        const GLint before =
            tgl_context_integer(context, has_spare_target ? GL_COPY_READ_BUFFER_BINDING : GL_ARRAY_BUFFER_BINDING);
        tgl_gl.BindBuffer(target, buffer);
        mapping = mapping_at(context, target);
        tgl_gl.BindBuffer(target, (GLuint)before);
    } else {
        /* One that another context has deleted lives on where it is bound. */
        for (const struct tgl_target *at = tgl_buffer_targets; at < tgl_buffer_targets + TGL_BUFFER_TARGETS; at++)
            if (!mapping.bytes && buffer && (GLuint)tgl_context_integer(context, at->binding) == buffer)
                mapping = mapping_at(context, at->target);
    }
    tgl_probe_end(context, probe);
    return mapping;
}

void *tgl_map_pointer(struct tgl_render_context *context, GLuint buffer) {
    return tgl_gl.IsBuffer(buffer) ? find_mapping(context, buffer).bytes : NULL;
}

/* The buffer is not mapped if the driver ran out of memory, or if another context unmapped it. */
void tgl_map_write(struct tgl_call *call, GLuint buffer, GLsizeiptr size, const void *runs) {
    const struct mapping mapping = find_mapping(call->context, buffer);
    if (mapping.bytes && mapping.is_writable && runs && size > 0 &&
        !tgl_runs_apply(runs, (size_t)size, mapping.bytes, mapping.length))
        tgl_call_fail(call, "writes outside the mapping");
}

void tgl_map_read(struct tgl_call *call, GLuint buffer, GLintptr offset, GLsizeiptr size, void *data) {
    const struct mapping mapping = find_mapping(call->context, buffer);
    if (mapping.bytes && (uint64_t)offset <= mapping.length && (uint64_t)size <= mapping.length - (uint64_t)offset)
        memcpy(data, mapping.bytes + offset, (size_t)size);
    else
        call->refused = true;
}

GLuint tgl_map_changes(struct tgl_call *call, GLuint buffer, GLintptr offset, GLsizei count, const GLuint64 *hashes,
                       void *runs) {
    const struct mapping mapping = find_mapping(call->context, buffer);
    if (!mapping.bytes || !hashes || count > TGL_MAP_BLOCKS || (uint64_t)offset > mapping.length)
        return 0;
    const uint64_t length = mapping.length - (uint64_t)offset;
    uint8_t *end = runs;
    for (uint64_t block = 0, at = 0; (int64_t)block < count && at < length; block++, at += TGL_MAP_BLOCK) {
        const struct tgl_run run = {at, (uint32_t)TGL_MIN(length - at, TGL_MAP_BLOCK), 0xFF};
        /* Device memory is slow to read, and may be changing, so it is read once. */
        memcpy(mempcpy(end, &run, sizeof run), mapping.bytes + offset + at, run.size);
        if (tgl_hash_bytes(end + sizeof run, run.size).low != hashes[block])
            end += sizeof run + run.size;
    }
    return (GLuint)(end - (uint8_t *)runs);
}

bool tgl_buffer_fetch(struct tgl_render_context *context, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    if (context->in_primitive || offset > INT64_MAX || size > TGL_MAX_BLOB)
        return false;
    const struct tgl_probe probe = tgl_probe_begin(context);
    const void *mapped =
        context->is_es ? tgl_gl.MapBufferRange(target, (GLintptr)offset, (GLsizeiptr)size, GL_MAP_READ_BIT) : NULL;
    if (mapped) {
        memcpy(bytes, mapped, size);
        tgl_gl.UnmapBuffer(target);
    } else if (!context->is_es) {
        tgl_gl.GetBufferSubData(target, (GLintptr)offset, (GLsizeiptr)size, bytes);
    }
    return !tgl_probe_end(context, probe) && (mapped || !context->is_es);
}

GLboolean tgl_buffer_read(struct tgl_call *call, GLenum target, GLintptr offset, GLsizeiptr size, void *data) {
    return tgl_buffer_fetch(call->context, target, (uint64_t)offset, (uint64_t)size, data);
}
