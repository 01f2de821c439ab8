#include "server/render/gl/textures.h"

#include "common/gl/pnames.h"
#include "server/render/session.h"

enum { FACES = 6 };

static GLint level_parameter(struct tgl_texture texture, GLint level, GLenum pname) {
    GLint value = 0;
    switch (texture.addressing) {
    case TGL_BY_TARGET: tgl_gl.GetTexLevelParameteriv(texture.target, level, pname, &value); break;
    case TGL_BY_NAME: tgl_gl.GetTextureLevelParameteriv(texture.which, level, pname, &value); break;
    case TGL_BY_NAME_EXT:
        tgl_gl.GetTextureLevelParameterivEXT(texture.which, texture.target, level, pname, &value);
        break;
    case TGL_BY_UNIT: tgl_gl.GetMultiTexLevelParameterivEXT(texture.which, texture.target, level, pname, &value); break;
    }
    return TGL_MAX(value, 0);
}

struct tgl_texture_level tgl_texture_level_size(struct tgl_texture texture, GLint level) {
    /* A driver that does not tell the target may have a cube map. */
    GLint target = texture.addressing == TGL_BY_NAME ? GL_TEXTURE_CUBE_MAP : (GLint)texture.target;
    if (texture.addressing == TGL_BY_NAME)
        tgl_gl.GetTextureParameteriv(texture.which, GL_TEXTURE_TARGET, &target);
    else if (target == GL_TEXTURE_CUBE_MAP)
        texture.target = GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    struct tgl_texture_level size = {level_parameter(texture, level, GL_TEXTURE_WIDTH),
                                     level_parameter(texture, level, GL_TEXTURE_HEIGHT),
                                     level_parameter(texture, level, GL_TEXTURE_DEPTH),
                                     level_parameter(texture, level, GL_TEXTURE_COMPRESSED_IMAGE_SIZE)};
    if (target == GL_TEXTURE_CUBE_MAP) {
        size.depth = TGL_MAX(size.depth, FACES);
        size.compressed_size = (GLint)TGL_MIN((int64_t)size.compressed_size * FACES, INT32_MAX);
    }
    return size;
}

struct tgl_texture_level tgl_texture_measure(struct tgl_render_context *context, struct tgl_texture texture,
                                             GLint level) {
    const struct tgl_probe probe = tgl_probe_begin(context);
    const struct tgl_texture_level size = tgl_texture_level_size(texture, level);
    tgl_probe_end(context, probe);
    return size;
}

bool tgl_texture_name(struct tgl_render_context *context, struct tgl_texture texture, GLuint *name) {
    const bool is_face = texture.target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < FACES;
    const int index = tgl_texture_target_index(is_face ? GL_TEXTURE_CUBE_MAP : texture.target);
    GLint bound = (GLint)texture.which;
    if (texture.addressing != TGL_BY_NAME &&
        (index < 0 || !tgl_context_has(context, tgl_texture_targets[index].binding)))
        return false;
    if (texture.addressing == TGL_BY_TARGET) {
        bound = tgl_context_integer(context, tgl_texture_targets[index].binding);
    } else if (texture.addressing == TGL_BY_UNIT) {
        const struct tgl_probe probe = tgl_probe_begin(context);
        tgl_gl.GetIntegeri_v(tgl_texture_targets[index].binding, texture.which - GL_TEXTURE0, &bound);
        tgl_probe_end(context, probe);
    }
    *name = (GLuint)bound;
    return true;
}
