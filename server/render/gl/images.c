#include "server/render/gl/images.h"

#include "server/render/session.h"

/* Other targets would take the name for a pointer. */
static enum tgl_class class_of(uint32_t target) {
    if (target >= EGL_GL_TEXTURE_2D && target <= EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z)
        return TGL_TEXTURE;
    return target == EGL_GL_RENDERBUFFER ? TGL_RENDERBUFFER : TGL_NO_CLASS;
}

static EGLint create(struct tgl_session *session, const Tgl__ImageCreate *request) {
    struct tgl_render_context *context = request->context ? tgl_id_map_get(&session->contexts, request->context) : NULL;
    const enum tgl_class class = class_of(request->target);
    if (class == TGL_NO_CLASS || !request->image || tgl_id_map_get(&session->images, request->image))
        return EGL_BAD_PARAMETER;
    if (!context || !tgl_context_activate(context))
        return EGL_BAD_CONTEXT;
    if (session->images.count >= TGL_MAX_IMAGES)
        return EGL_BAD_ALLOC;
    EGLAttrib attributes[] = {EGL_GL_TEXTURE_LEVEL, request->level, EGL_GL_TEXTURE_ZOFFSET, request->z_offset,
                              EGL_NONE};
    attributes[class == TGL_RENDERBUFFER ? 0 : request->target == EGL_GL_TEXTURE_3D ? 4 : 2] = EGL_NONE;
    EGLImage image =
        eglCreateImage(session->device->display, context->egl, request->target,
                       (EGLClientBuffer)(uintptr_t)tgl_name_to_driver(context, class, request->name), attributes);
    if (!image) {
        const EGLint error = eglGetError();
        return error == EGL_SUCCESS ? EGL_BAD_PARAMETER : error;
    }
    tgl_id_map_put(&session->images, request->image, image);
    return 0;
}

void tgl_image_open(struct tgl_session *session, const Tgl__ImageCreate *request) {
    Tgl__Reply reply = TGL__REPLY__INIT;
    reply.request = request->request;
    reply.egl_error = (uint32_t)create(session, request);
    TGL_PUSH(session, REPLY, reply, &reply);
}

void tgl_image_close(struct tgl_session *session, uint32_t id) {
    EGLImage image = id ? tgl_id_map_remove(&session->images, id) : NULL;
    if (image)
        eglDestroyImage(session->device->display, image);
}

void *tgl_image_to_driver(struct tgl_call *call, uint32_t id) {
    return id ? tgl_id_map_get(&call->session->images, id) : NULL;
}
