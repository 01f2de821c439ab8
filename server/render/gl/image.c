#include "server/render/gl/image.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/lifetime.h"
#include "server/render/gl/object.h"

struct image {
    EGLImage egl;
    struct tglr_share_group *group; /* Of its source, or NULL once that is gone. */
};

/* Other targets would take the name for a pointer. */
static enum tgl_class class_of(uint32_t target) {
    if (target >= EGL_GL_TEXTURE_2D && target <= EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z)
        return TGL_TEXTURE;
    return target == EGL_GL_RENDERBUFFER ? TGL_RENDERBUFFER : TGL_NO_CLASS;
}

static EGLint create(struct tglr_session *session, const Tgl__ImageCreate *request) {
    struct tglr_context *context = request->context ? tgl_id_map_get(&session->contexts, request->context) : NULL;
    const enum tgl_class class = class_of(request->target);
    if (class == TGL_NO_CLASS || !request->image || tgl_id_map_get(&session->images, request->image))
        return EGL_BAD_PARAMETER;
    if (!context || !tglr_context_activate(context))
        return EGL_BAD_CONTEXT;
    if (session->images.count >= TGLR_MAX_IMAGES)
        return EGL_BAD_ALLOC;
    EGLAttrib attributes[] = {EGL_GL_TEXTURE_LEVEL, request->level, EGL_GL_TEXTURE_ZOFFSET, request->z_offset,
                              EGL_NONE};
    /* The list ends before the attributes that this target does not take. */
    attributes[class == TGL_RENDERBUFFER ? 0 : request->target == EGL_GL_TEXTURE_3D ? 4 : 2] = EGL_NONE;
    const GLuint name = tglr_name_to_driver(context, class, request->name);
    EGLImage egl = eglCreateImage(session->worker.device->display, context->driver.egl, request->target,
                                  (EGLClientBuffer)(uintptr_t)name, attributes);
    if (!egl) {
        const EGLint error = eglGetError();
        return error == EGL_SUCCESS ? EGL_BAD_PARAMETER : error;
    }
    struct image *image = TGL_NEW(struct image);
    *image = (struct image){egl, tglr_object_find(context, class, name) ? context->group : NULL};
    tglr_attach(&context->group->image_sources, request->image, tglr_object_find(context, class, name));
    tgl_id_map_put(&session->images, request->image, image);
    return 0;
}

void tglr_image_open(struct tglr_session *session, const Tgl__ImageCreate *request) {
    Tgl__Reply reply = TGL__REPLY__INIT;
    reply.request = request->request;
    reply.egl_error = (uint32_t)create(session, request);
    TGLR_PUSH(&session->worker, REPLY, reply, &reply);
}

void tglr_image_close(struct tglr_session *session, uint32_t id) {
    struct image *image = tgl_id_map_remove(&session->images, id);
    if (!image)
        return;
    eglDestroyImage(session->worker.device->display, image->egl);
    if (image->group) {
        tglr_attach(&image->group->image_sources, id, NULL);
        tglr_objects_collect(image->group);
    }
    free(image);
}

void *tglr_image_to_driver(struct tglr_call *call, uint32_t id) {
    const struct image *image = tgl_id_map_get(&call->session->images, id);
    return image ? image->egl : NULL;
}

void tglr_images_forget_group(struct tglr_share_group *group) {
    TGL_ID_MAP_EACH (entry, &group->image_sources)
        ((struct image *)tgl_id_map_get(&group->session->images, entry->id))->group = NULL;
}
