#include "server/render/gl/texture_level.h"

enum { FACES = 6 };

static GLint level_parameter(struct tglr_texture_address texture, GLint level, GLenum pname) {
    GLint value = 0;
    switch (texture.addressing) {
    case TGL_BY_TARGET: tglr_gl.GetTexLevelParameteriv(texture.target, level, pname, &value); break;
    case TGL_BY_NAME: tglr_gl.GetTextureLevelParameteriv(texture.which, level, pname, &value); break;
    case TGL_BY_NAME_EXT:
        tglr_gl.GetTextureLevelParameterivEXT(texture.which, texture.target, level, pname, &value);
        break;
    case TGL_BY_UNIT:
        tglr_gl.GetMultiTexLevelParameterivEXT(texture.which, texture.target, level, pname, &value);
        break;
    }
    return TGL_MAX(value, 0);
}

struct tglr_texture_level tglr_texture_level_size(struct tglr_texture_address texture, GLint level) {
    /* A driver that does not tell the target may have a cube map. */
    GLint target = texture.addressing == TGL_BY_NAME ? GL_TEXTURE_CUBE_MAP : (GLint)texture.target;
    if (texture.addressing == TGL_BY_NAME)
        tglr_gl.GetTextureParameteriv(texture.which, GL_TEXTURE_TARGET, &target);
    else if (target == GL_TEXTURE_CUBE_MAP)
        texture.target = GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    const bool is_volume = target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY || target == GL_TEXTURE_CUBE_MAP ||
                           target == GL_TEXTURE_CUBE_MAP_ARRAY;
    struct tglr_texture_level size = {
        level_parameter(texture, level, GL_TEXTURE_WIDTH), level_parameter(texture, level, GL_TEXTURE_HEIGHT),
        level_parameter(texture, level, GL_TEXTURE_DEPTH),
        level_parameter(texture, level, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), is_volume ? 3 : 2};
    if (target == GL_TEXTURE_CUBE_MAP) {
        size.depth = TGL_MAX(size.depth, FACES);
        size.compressed_size = (GLint)TGL_MIN((int64_t)size.compressed_size * FACES, INT32_MAX);
    }
    return size;
}
