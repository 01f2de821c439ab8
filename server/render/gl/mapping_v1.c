#include "server/render/gl/mapping_v1.h"

#include "common/gl/pnames.h"
#include "server/render/gl/buffer.h"
#include "server/render/gl/object.h"

struct mapping {
    uint8_t *bytes;
    uint64_t length;
    bool is_writable;
};

static struct mapping mapping_at(const struct tglr_context *context, GLenum target) {
    void *pointer = NULL;
    GLint length = -1, access = GL_MAP_WRITE_BIT;
    tglr_gl.GetBufferPointerv(target, GL_BUFFER_MAP_POINTER, &pointer);
    tglr_gl.GetBufferParameteriv(target, GL_BUFFER_MAP_LENGTH, &length);
    tglr_gl.GetBufferParameteriv(target, GL_BUFFER_ACCESS_FLAGS, &access);
    /* Without ranges, a mapping is of the whole buffer. */
    if (length < 0 && context->driver.version < 30)
        tglr_gl.GetBufferParameteriv(target, GL_BUFFER_SIZE, &length);
    return (struct mapping){length > 0 ? pointer : NULL, (uint64_t)TGL_MAX(length, 0), access & GL_MAP_WRITE_BIT};
}

static struct mapping find_mapping(struct tglr_context *context, GLuint name) {
    const GLuint buffer = tglr_name_to_driver(context, TGL_BUFFER, name);
    struct mapping mapping = {0};
    if (context->driver.in_primitive)
        return mapping;
    const bool has_spare_target = tglr_driver_has(&context->driver, GL_COPY_READ_BUFFER_BINDING);
    GLenum target = has_spare_target ? GL_COPY_READ_BUFFER : GL_ARRAY_BUFFER;
    if (tglr_buffer_is_stuck(context, target))
        target = has_spare_target ? GL_COPY_WRITE_BUFFER : GL_ELEMENT_ARRAY_BUFFER;
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    if (tglr_gl.IsBuffer(buffer) && !tglr_buffer_is_stuck(context, target)) {
        const GLuint before = tglr_buffer_name(context, TGL_BY_TARGET, target);
        tglr_gl.BindBuffer(target, buffer);
        mapping = mapping_at(context, target);
        tglr_gl.BindBuffer(target, before);
    }
    /* One that has been deleted lives on where it is bound, and the client still knows it by its old name. */
    for (int i = 0; !mapping.bytes && i < TGL_BUFFER_TARGETS; i++) {
        const struct tglr_buffer *bound = tglr_buffer_find(context, TGL_BY_TARGET, tgl_buffer_targets[i].target);
        if (bound && bound->object.is_deleted && bound->object.name == name)
            mapping = mapping_at(context, tgl_buffer_targets[i].target);
    }
    tglr_probe_end(&context->driver, probe);
    return mapping;
}

/* The buffer is not mapped if the driver ran out of memory, or if another context unmapped it. */
void tglr_map_write(struct tglr_call *call, GLuint buffer, GLsizeiptr size, const void *runs) {
    const struct mapping mapping = find_mapping(call->context, buffer);
    if (mapping.bytes && mapping.is_writable && runs && size > 0 &&
        !tgl_runs_apply(runs, (size_t)size, mapping.bytes, mapping.length))
        tglr_call_fail(call, "writes outside the mapping");
}

void tglr_map_read(struct tglr_call *call, GLuint buffer, GLintptr offset, GLsizeiptr size, void *data) {
    const struct mapping mapping = find_mapping(call->context, buffer);
    if (mapping.bytes && (uint64_t)offset <= mapping.length && (uint64_t)size <= mapping.length - (uint64_t)offset)
        memcpy(data, mapping.bytes + offset, (size_t)size);
    else
        call->refused = true;
}

GLuint tglr_map_changes(struct tglr_call *call, GLuint buffer, GLintptr offset, GLsizei count, const GLuint64 *hashes,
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
