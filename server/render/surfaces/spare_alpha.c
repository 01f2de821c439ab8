#include "server/render/surfaces/spare_alpha.h"

#include "server/render/session.h"
#include "server/render/surfaces/surface.h"

static bool adds_alpha(const Tgl__Config *config, const Tgl__Config *to) {
    return config->alpha_bits == 8 && !to->alpha_bits && config->red_bits == 8 && to->red_bits == 8 &&
           config->depth_bits == to->depth_bits && config->stencil_bits == to->stencil_bits && !config->samples &&
           !to->samples && config->srgb_capable == to->srgb_capable && config->renderable_type == to->renderable_type;
}

uint32_t tgl_spare_alpha_config(struct tgl_session *session, const Tgl__SurfaceCreate *description) {
    const Tgl__Device *device = &session->device->description;
    if (!device->software || session->could_see_spare_alpha || !description->shown || description->texture_format)
        return 0;
    for (size_t i = 0; i < device->n_configs; i++)
        if (adds_alpha(device->configs[i], device->configs[description->config - 1]))
            return device->configs[i]->id;
    return 0;
}

bool tgl_spare_alpha_drop(struct tgl_call *call) {
    struct tgl_session *session = call->session;
    if (session->could_see_spare_alpha)
        return true;
    session->could_see_spare_alpha = true;
    TGL_ID_MAP_EACH (entry, &session->surfaces)
        tgl_surface_use_own_config(session, entry->value);
    return !*session->failure && tgl_context_activate(call->context);
}

bool tgl_spare_alpha_drop_if(struct tgl_call *call, bool could_show) {
    return !could_show || tgl_spare_alpha_drop(call);
}

static bool reads_alpha(GLenum factor) {
    return factor == GL_DST_ALPHA || factor == GL_ONE_MINUS_DST_ALPHA || factor == GL_SRC_ALPHA_SATURATE;
}

bool tgl_spare_alpha_follow_blending(struct tgl_call *call, GLenum source_factor, GLenum destination_factor) {
    return tgl_spare_alpha_drop_if(call, reads_alpha(source_factor) || reads_alpha(destination_factor));
}

bool tgl_spare_alpha_follow_query(struct tgl_call *call, GLenum pname) {
    return tgl_spare_alpha_drop_if(call, pname == GL_ALPHA_BITS || pname == GL_IMPLEMENTATION_COLOR_READ_FORMAT ||
                                             pname == GL_IMPLEMENTATION_COLOR_READ_TYPE);
}

/* A shader that reads the framebuffer has to name an extension for it. */
bool tgl_spare_alpha_follow_source(struct tgl_call *call, GLsizei count, const GLchar *const *strings) {
    bool fetches = false;
    for (GLsizei i = 0; strings && i < count && !fetches; i++)
        fetches = strings[i] && strstr(strings[i], "framebuffer_fetch");
    return tgl_spare_alpha_drop_if(call, fetches);
}
