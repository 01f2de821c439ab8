#include "server/render/gl/spare_alpha.h"

#include "server/render/gl/activation.h"

bool tglr_spare_alpha_drop(struct tglr_call *call) {
    struct tglr_session *session = call->session;
    if (session->surfaces.could_see_spare_alpha)
        return true;
    session->surfaces.could_see_spare_alpha = true;
    TGL_ID_MAP_EACH (entry, &session->surfaces.by_id)
        tglr_surface_use_own_config(&session->surfaces, entry->value);
    return !*session->worker.failure && tglr_context_activate(call->context);
}

bool tglr_spare_alpha_drop_if(struct tglr_call *call, bool could_show) {
    return !could_show || tglr_spare_alpha_drop(call);
}

/* Blend factors that use the destination's alpha. */
static bool reads_alpha(GLenum factor) {
    return factor == GL_DST_ALPHA || factor == GL_ONE_MINUS_DST_ALPHA || factor == GL_SRC_ALPHA_SATURATE;
}

bool tglr_spare_alpha_follow_blending(struct tglr_call *call, GLenum source_factor, GLenum destination_factor) {
    return tglr_spare_alpha_drop_if(call, reads_alpha(source_factor) || reads_alpha(destination_factor));
}

bool tglr_spare_alpha_follow_query(struct tglr_call *call, GLenum pname) {
    return tglr_spare_alpha_drop_if(call, pname == GL_ALPHA_BITS || pname == GL_IMPLEMENTATION_COLOR_READ_FORMAT ||
                                              pname == GL_IMPLEMENTATION_COLOR_READ_TYPE);
}

/* A shader that reads the framebuffer has to name an extension for it. */
bool tglr_spare_alpha_follow_source(struct tglr_call *call, GLsizei count, const GLchar *const *strings) {
    bool fetches = false;
    for (GLsizei i = 0; strings && i < count && !fetches; i++)
        fetches = strings[i] && strstr(strings[i], "framebuffer_fetch");
    return tglr_spare_alpha_drop_if(call, fetches);
}
