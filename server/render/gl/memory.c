#include "server/render/gl/memory.h"

#include "common/gl/pnames.h"
#include "common/gl/sizes.h"
#include "server/render/gl/scrub.h"
#include "server/render/gl/textures.h"
#include "server/render/session.h"

enum { LEVELS = 32, FACES = 6, WHOLE = 1, MIPMAPS, FIRST_IMAGE };

struct object {
    uint64_t size;
    struct tgl_id_map parts; /* Sizes, plus 1. */
};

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

bool tgl_memory_allows(struct tgl_session *session, uint64_t freed, uint64_t taken) {
    const uint64_t quota = session->limits.memory_bytes;
    const uint64_t total = tgl_size_add(session->counters.memory_bytes - freed, taken);
    bool (*claim)(uint64_t) = session->limits.claim_memory;
    const bool allowed = !quota || taken <= freed || (total <= quota && (!claim || claim(total)));
    session->counters.quota_refusals += !allowed;
    return allowed;
}

static void free_object(struct tgl_session *session, struct object *object) {
    if (!object)
        return;
    session->counters.memory_bytes -= object->size;
    tgl_id_map_clear(&object->parts, NULL);
    free(object);
}

void tgl_memory_release(struct tgl_session *session, struct tgl_group_memory *memory) {
    for (size_t class = 0; class < TGL_COUNT(memory->objects); class ++) {
        TGL_ID_MAP_EACH (entry, &memory->objects[class]) {
            free_object(session, entry->value);
        }
        tgl_id_map_clear(&memory->objects[class], NULL);
    }
    if (memory->scrubber)
        eglDestroyContext(session->device->display, memory->scrubber);
}

static bool name_object(struct tgl_call *call, enum tgl_class class, bool exists, GLuint name, GLenum target) {
    call->context->storage =
        (struct tgl_storage){.class = class, .name = name, .target = target, .part = exists ? WHOLE : 0};
    return true;
}

bool tgl_storage_for_buffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which) {
    if (addressing == TGL_BY_TARGET) {
        const int index = tgl_buffer_target_index(which);
        which = index < 0 ? 0 : (GLuint)tgl_context_integer(call->context, tgl_buffer_targets[index].binding);
    }
    return name_object(call, TGL_BUFFER, which, which, GL_NONE);
}

bool tgl_storage_for_renderbuffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which) {
    if (addressing == TGL_BY_TARGET)
        which = (GLuint)tgl_context_integer(call->context, GL_RENDERBUFFER_BINDING);
    return name_object(call, TGL_RENDERBUFFER, which, which, GL_NONE);
}

bool tgl_storage_for_texture(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum target) {
    GLuint name = 0;
    const bool exists = tgl_texture_name(call->context, (struct tgl_texture){addressing, which, target}, &name);
    if (addressing == TGL_BY_NAME) {
        const struct tgl_probe probe = tgl_probe_begin(call->context);
        tgl_gl.GetTextureParameteriv(name, GL_TEXTURE_TARGET, (GLint *)&target);
        tgl_probe_end(call->context, probe);
    }
    /* Each target has a default texture. */
    return name_object(call, TGL_TEXTURE, exists, name ? name : ~target, target);
}

static struct object *find_object(struct tgl_render_context *context) {
    return tgl_id_map_get(&context->group->memory.objects[context->storage.class], context->storage.name);
}

static uint64_t part_size(const struct object *object, uint32_t part) {
    const uintptr_t stored = object ? (uintptr_t)tgl_id_map_get(&object->parts, part) : 0;
    return stored ? stored - 1 : 0;
}

static bool allow(struct tgl_call *call, uint32_t part, uint64_t size) {
    struct tgl_storage *storage = &call->context->storage;
    if (!storage->part)
        return true;
    storage->part = part;
    storage->size = size;
    tgl_errors_collect(call->context);
    return tgl_memory_allows(call->session, part_size(find_object(call->context), part), size) ||
           tgl_call_refuse(call, GL_OUT_OF_MEMORY);
}

bool tgl_storage_allow_bytes(struct tgl_call *call, GLsizeiptr size) {
    return allow(call, WHOLE, tgl_bytes(size, 1));
}

static uint64_t image_size(GLenum format, GLsizei width, GLsizei height, GLsizei depth) {
    return tgl_bytes(depth, tgl_bytes(height, tgl_bytes(width, texel_size(format))));
}

bool tgl_storage_allow_level(struct tgl_call *call, GLint level, GLenum format, TGL_UNUSED int dimensions,
                             GLsizei width, GLsizei height, GLsizei depth) {
    const uint32_t face = call->context->storage.target - GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    return allow(call, FIRST_IMAGE + (uint32_t)level % LEVELS + LEVELS * (face < FACES ? face : 0),
                 image_size(format, width, height, depth));
}

bool tgl_storage_allow_all(struct tgl_call *call, GLsizei levels, GLsizei samples, GLenum format,
                           TGL_UNUSED int dimensions, GLsizei width, GLsizei height, GLsizei depth) {
    const GLsizei copies = call->context->storage.target == GL_TEXTURE_CUBE_MAP ? FACES : TGL_MAX(samples, 1);
    const uint64_t base = tgl_bytes(copies, image_size(format, width, height, depth));
    call->context->storage.is_blank = true;
    return allow(call, WHOLE, base + (levels > 1 ? base / 3 : 0));
}

bool tgl_storage_allow_mipmaps(struct tgl_call *call) {
    const struct object *object = call->context->storage.part ? find_object(call->context) : NULL;
    uint64_t base = 0;
    for (uint32_t face = 0; face < FACES; face++)
        base += part_size(object, FIRST_IMAGE + LEVELS * face);
    return allow(call, MIPMAPS, base / 3);
}

void tgl_storage_commit(struct tgl_call *call) {
    struct tgl_render_context *context = call->context;
    const struct tgl_storage *storage = &context->storage;
    if (!storage->part || context->in_primitive || tgl_errors_collect(context))
        return;
    struct object *object = find_object(context);
    if (!object)
        tgl_id_map_put(&context->group->memory.objects[storage->class], storage->name, object = TGL_NEW(struct object));
    /* A call that is only compiled into a list frees nothing. */
    const uint64_t before = part_size(object, storage->part);
    const uint64_t after = context->list.mode == GL_COMPILE ? TGL_MAX(before, storage->size) : storage->size;
    tgl_id_map_put(&object->parts, storage->part, (void *)(uintptr_t)(after + 1));
    object->size += after - before;
    call->session->counters.memory_bytes += after - before;
    if (storage->is_blank && call->session->device->needs_scrubbing)
        tgl_scrub(call, storage->class, storage->name);
}

void tgl_storage_free(struct tgl_call *call, enum tgl_class class, GLsizei count, const GLuint *names) {
    for (GLsizei i = 0; names && !call->context->in_primitive && i < count; i++)
        if (names[i])
            free_object(call->session, tgl_id_map_remove(&call->context->group->memory.objects[class], names[i]));
}
