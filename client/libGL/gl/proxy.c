#include "client/libGL/gl/proxy.h"

#include "client/libGL/state/calls.h"

bool tgl_target_is_proxy(GLenum target) {
    switch (target) {
    case GL_PROXY_TEXTURE_1D:
    case GL_PROXY_TEXTURE_1D_ARRAY:
    case GL_PROXY_TEXTURE_2D:
    case GL_PROXY_TEXTURE_2D_ARRAY:
    case GL_PROXY_TEXTURE_2D_MULTISAMPLE:
    case GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY:
    case GL_PROXY_TEXTURE_3D:
    case GL_PROXY_TEXTURE_CUBE_MAP:
    case GL_PROXY_TEXTURE_CUBE_MAP_ARRAY:
    case GL_PROXY_TEXTURE_RECTANGLE: return true;
    default: return false;
    }
}

/* Only first levels are followed, since Mesa picks the format of a later one by the level above. */
void tgl_proxy_image(struct tgl_context *ctx, GLenum target, GLint level, struct tgl_extent extent, tgl_key form) {
    assert(tgl_target_is_proxy(target));
    /* A driver runs the call at once, and does not put it into a display list. So the list's copy means nothing. */
    const bool is_followed = !level && !ctx->is_replaying && !tgl_buffer_is_bound(ctx, GL_PIXEL_UNPACK_BUFFER);
    form = TGL_KEY_ADD(is_followed ? form : 0, target, extent.width, extent.height, extent.depth);
    if (tgl_properties_set(ctx, &ctx->texture_units->proxies, target, form))
        tgl_call_is_valid(ctx);
}

void tgl_proxies_forget(struct tgl_context *ctx) {
    tgl_properties_forget(&ctx->texture_units->proxies);
}

void tgl_proxies_note_call(struct tgl_context *ctx, GLenum target) {
    if (ctx->list_mode && tgl_target_is_proxy(target))
        tgl_proxies_forget(ctx);
}

tgl_key tgl_proxy_level_key(struct tgl_context *ctx, GLenum target, GLint level) {
    return level ? 0 : tgl_properties_key(ctx, &ctx->texture_units->proxies, target);
}
