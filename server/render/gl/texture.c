#include "server/render/gl/texture.h"

#include "common/gl/pnames.h"
#include "server/render/gl/list.h"
#include "server/render/gl/object.h"
#include "server/render/gl/storage.h"
#include "server/render/gl/texture_level.h"

enum { LEVELS = 32, FACES = 6, STORAGE_POINT = 1, LEAST_BLOCK_SIDE = 3, LARGEST_BLOCK = 16 };

/* False for a proxy, and for a target that does not exist. */
static bool name_of(struct tglr_context *context, struct tglr_texture_address texture, GLuint *name) {
    /* The faces have consecutive numbers, and below them the unsigned difference wraps round. */
    const bool is_face = texture.target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < FACES;
    const int index = tgl_texture_target_index(is_face ? GL_TEXTURE_CUBE_MAP : texture.target);
    GLint bound = (GLint)texture.which;
    if (texture.addressing != TGL_BY_NAME &&
        (index < 0 || !tglr_driver_has(&context->driver, tgl_texture_targets[index].binding)))
        return false;
    if (texture.addressing == TGL_BY_TARGET) {
        bound = tglr_driver_integer(&context->driver, tgl_texture_targets[index].binding);
    } else if (texture.addressing == TGL_BY_UNIT) {
        const struct tglr_probe probe = tglr_probe_begin(&context->driver);
        tglr_gl.GetIntegeri_v(tgl_texture_targets[index].binding, texture.which - GL_TEXTURE0, &bound);
        tglr_probe_end(&context->driver, probe);
    }
    *name = (GLuint)bound;
    return true;
}

bool tglr_texture_choose(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum target) {
    if (!tglr_outside_primitive(call) || !tglr_storage_choose(call, TGL_TEXTURE, 0))
        return false;
    struct tglr_allocation *allocation = &call->context->allocation;
    allocation->texture = (struct tglr_texture_address){addressing, which, target};
    tglr_errors_collect(call->driver);
    GLuint name = 0;
    if (!name_of(call->context, allocation->texture, &name))
        return true;
    if (addressing == TGL_BY_NAME) {
        const struct tglr_probe probe = tglr_probe_begin(call->driver);
        tglr_gl.GetTextureParameteriv(name, GL_TEXTURE_TARGET, (GLint *)&allocation->texture.target);
        tglr_probe_end(call->driver, probe);
    }
    /* Each target has a default texture. Its record goes by the target's complement, far above any real name. */
    allocation->is_default = !name;
    allocation->driver_name = name ? name : ~target;
    return true;
}

/* What a display list keeps of a call that gives a texture an image. */
struct listed_image {
    struct tglr_texture_address texture;
    uint32_t part;
    uint64_t size;
};

/* It runs just before the driver's list gets to the call, or after a list that the driver came to. Whether the call
 * fails is not seen, so the count never falls. */
static void count_listed_image(struct tglr_call *call, const struct tglr_list_step *step) {
    struct listed_image image;
    memcpy(&image, step->extra, sizeof image);
    if (!call->driver->in_primitive &&
        tglr_texture_choose(call, image.texture.addressing, image.texture.which, image.texture.target) &&
        image.size > tglr_storage_size(call->context, image.part) && tglr_storage_allow(call, image.part, image.size))
        tglr_storage_charge(call);
}

bool tglr_texture_allow_image(struct tglr_call *call, GLint level, GLenum format, TGL_UNUSED int dimensions,
                              GLsizei width, GLsizei height, GLsizei depth) {
    struct tglr_allocation *allocation = &call->context->allocation;
    const uint32_t face = allocation->texture.target - GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    const struct listed_image image = {allocation->texture,
                                       TGLR_FIRST_IMAGE + (uint32_t)level % LEVELS + LEVELS * (face < FACES ? face : 0),
                                       tglr_image_size(format, width, height, depth)};
    /* A proxy has no name here. GL runs such a call at once. */
    if (call->driver->list_mode && allocation->driver_name) {
        tglr_list_perform(call,
                          (struct tglr_list_step){.run = count_listed_image, .extra = &image, .size = sizeof image});
        if (call->driver->list_mode == GL_COMPILE)
            allocation->driver_name = 0;
    }
    return !call->refused && tglr_storage_allow(call, image.part, image.size);
}

bool tglr_texture_allow_mipmaps(struct tglr_call *call) {
    uint64_t base = 0;
    for (uint32_t face = 0; face < FACES; face++)
        base += tglr_storage_size(call->context, TGLR_FIRST_IMAGE + LEVELS * face);
    return tglr_storage_allow(call, TGLR_MIPMAPS, base / 3);
}

void tglr_texture_borrows(struct tglr_call *call, enum tgl_class kind, GLuint driver_name) {
    const struct tglr_allocation *allocation = &call->context->allocation;
    if (!allocation->driver_name || tglr_errors_collect(call->driver))
        return;
    struct tglr_object *texture = tglr_object_ensure(call->context, TGL_TEXTURE, allocation->driver_name,
                                                     allocation->is_default ? 0 : allocation->driver_name);
    tglr_attach(&texture->attachments, STORAGE_POINT, tglr_object_find(call->context, kind, driver_name));
}

static struct tglr_texture_level measure(struct tglr_call *call, const struct tglr_download *download,
                                         struct tglr_texture_address texture, GLint level) {
    if (download->step != TGLR_UNPLANNED) /* It goes to a buffer, or has been refused. */
        return (struct tglr_texture_level){0};
    const struct tglr_probe probe = tglr_probe_begin(call->driver);
    const struct tglr_texture_level size = tglr_texture_level_size(texture, level);
    tglr_probe_end(call->driver, probe);
    return size;
}

struct tglr_download tglr_download_texture(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                                           GLenum target, GLint level, GLenum format, GLenum type) {
    struct tglr_download download = tglr_download_begin(call);
    const struct tglr_texture_level size =
        measure(call, &download, (struct tglr_texture_address){addressing, which, target}, level);
    download.image = (struct tgl_image){size.dimensions, size.width, size.height, size.depth, format, type};
    download.is_texture = true;
    return download;
}

struct tglr_download tglr_download_compressed(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                                              GLenum target, GLint level) {
    struct tglr_download download = tglr_download_begin(call);
    const struct tglr_texture_level size =
        measure(call, &download, (struct tglr_texture_address){addressing, which, target}, level);
    download.compressed =
        (struct tgl_compressed_image){size.dimensions, size.width, size.height, size.depth, size.compressed_size};
    return download;
}

bool tglr_download_part(struct tglr_call *call, struct tglr_download *download, GLuint texture, GLint level,
                        GLsizei width, GLsizei height, GLsizei depth) {
    struct tgl_compressed_image *compressed = &download->compressed;
    if (compressed->dimensions) {
        /* No format has smaller blocks or larger ones, so the part cannot be larger than this. */
        const uint64_t row = tgl_bytes(width / LEAST_BLOCK_SIDE + 1, LARGEST_BLOCK);
        const uint64_t most = tgl_bytes(depth, tgl_bytes(height / LEAST_BLOCK_SIDE + 1, row));
        *compressed = (struct tgl_compressed_image){compressed->dimensions, width, height, depth,
                                                    (GLsizei)TGL_MIN(most, (uint64_t)compressed->size)};
    } else if (download->image.dimensions) {
        download->image.dimensions =
            measure(call, download, (struct tglr_texture_address){TGL_BY_NAME, texture, 0}, level).dimensions;
        download->is_texture = true;
    }
    return true;
}

void tglr_texture_bind_surface(struct tglr_call *call, GLuint surface, GLboolean bind) {
    tglr_surface_bind_texture(&call->session->surfaces, surface, bind);
}
