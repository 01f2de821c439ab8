#include "server/render/gl/storage.h"

#include "server/render/gl/lifetime.h"
#include "server/render/gl/object.h"
#include "server/render/gl/scrub.h"

enum { FACES = 6 };

/* Related formats have neighbouring numbers, so the table holds ranges. Drivers pad three channels to four. */
static unsigned texel_size(GLenum format) {
    static const struct {
        GLenum first, last;
        unsigned size;
    } sizes[] = {
        {GL_RGBA32F, GL_LUMINANCE_ALPHA32F_ARB, 16},
        {GL_RGBA16F, GL_LUMINANCE_ALPHA16F_ARB, 8},
        {GL_RGBA32UI, GL_LUMINANCE_ALPHA32UI_EXT, 16},
        {GL_RGBA16UI, GL_LUMINANCE_ALPHA16UI_EXT, 8},
        {GL_RGBA32I, GL_LUMINANCE_ALPHA32I_EXT, 16},
        {GL_RGBA16I, GL_LUMINANCE_ALPHA16I_EXT, 8},
        {GL_RGB12, GL_RGB16, 8},
        {GL_RGBA12, GL_RGBA16, 8},
        {GL_RGB16_SNORM, GL_RGBA16_SNORM, 8},
        {GL_RG32F, GL_RG32F, 8},
        {GL_RG32I, GL_RG32UI, 8},
        {GL_DEPTH32F_STENCIL8, GL_DEPTH32F_STENCIL8, 8},
        {GL_R16, GL_RG8, 2},
        {GL_R16F, GL_R16F, 2},
        {GL_R8, GL_R8, 1},
        {GL_R8I, GL_R8UI, 1},
        {GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 1},
        {GL_COMPRESSED_RED_RGTC1, GL_COMPRESSED_SIGNED_RG_RGTC2, 1},
        {GL_COMPRESSED_RGBA_BPTC_UNORM, GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, 1},
    };
    for (size_t i = 0; i < TGL_COUNT(sizes); i++)
        if (format >= sizes[i].first && format <= sizes[i].last)
            return sizes[i].size;
    return 4;
}

uint64_t tglr_image_size(GLenum format, GLsizei width, GLsizei height, GLsizei depth) {
    return tgl_bytes(depth, tgl_bytes(height, tgl_bytes(width, texel_size(format))));
}

bool tglr_storage_choose(struct tglr_call *call, enum tgl_class kind, GLuint driver_name) {
    call->context->allocation = (struct tglr_allocation){.kind = kind, .driver_name = driver_name};
    return !call->driver->in_primitive || tglr_call_refuse(call, GL_INVALID_OPERATION);
}

uint64_t tglr_storage_size(struct tglr_context *context, uint32_t part) {
    const struct tglr_object *object =
        tglr_object_find(context, context->allocation.kind, context->allocation.driver_name);
    if (!object)
        return 0;
    return part == TGLR_WHOLE ? object->bytes - object->old_bytes : (uintptr_t)tgl_id_map_get(&object->parts, part);
}

bool tglr_storage_allow(struct tglr_call *call, uint32_t part, uint64_t size) {
    struct tglr_allocation *allocation = &call->context->allocation;
    if (!allocation->driver_name)
        return true;
    allocation->part = part;
    allocation->size = size;
    tglr_errors_collect(call->driver);
    if (tglr_memory_fits(call->worker, tglr_storage_size(call->context, part), size))
        return true;
    /* Earlier calls of this batch may have let go of deleted objects. */
    tglr_objects_collect(call->context->group);
    return tglr_memory_allows(call->worker, tglr_storage_size(call->context, part), size) ||
           tglr_call_refuse(call, GL_OUT_OF_MEMORY);
}

bool tglr_storage_allow_all(struct tglr_call *call, GLsizei levels, GLsizei samples, GLenum format,
                            TGL_UNUSED int dimensions, GLsizei width, GLsizei height, GLsizei depth) {
    struct tglr_allocation *allocation = &call->context->allocation;
    const GLsizei copies = allocation->texture.target == GL_TEXTURE_CUBE_MAP ? FACES : TGL_MAX(samples, 1);
    const uint64_t base = tgl_bytes(copies, tglr_image_size(format, width, height, depth));
    allocation->is_blank = true;
    /* Each level is a quarter of the one before, so together they add a third. */
    return tglr_storage_allow(call, TGLR_WHOLE, base + (levels > 1 ? base / 3 : 0));
}

void tglr_storage_charge(struct tglr_call *call) {
    const struct tglr_allocation *allocation = &call->context->allocation;
    if (!allocation->driver_name)
        return;
    struct tglr_object *object = tglr_object_ensure(call->context, allocation->kind, allocation->driver_name,
                                                    allocation->is_default ? 0 : allocation->driver_name);
    const uint64_t before = tglr_storage_size(call->context, allocation->part);
    if (allocation->part == TGLR_WHOLE)
        tgl_id_map_clear(&object->parts, NULL);
    else if (allocation->size)
        tgl_id_map_put(&object->parts, allocation->part, (void *)(uintptr_t)allocation->size);
    else
        tgl_id_map_remove(&object->parts, allocation->part);
    assert(before <= object->bytes);
    object->bytes += allocation->size - before;
    call->worker->counters.memory_bytes += allocation->size - before;
}

void tglr_storage_commit(struct tglr_call *call) {
    const struct tglr_allocation *allocation = &call->context->allocation;
    if (!allocation->driver_name || tglr_errors_collect(call->driver))
        return;
    tglr_storage_charge(call);
    if (allocation->is_blank && call->worker->device->needs_scrubbing)
        tglr_scrub(call, allocation->kind, allocation->driver_name);
}
