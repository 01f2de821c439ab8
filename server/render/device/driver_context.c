#include "server/render/device/driver_context.h"

bool tglr_egl_bind(struct tglr_worker *worker, EGLContext context, EGLSurface draw, EGLSurface read) {
    struct tglr_egl_binding *bound = &worker->bound;
    if (bound->context == context && bound->draw == draw && bound->read == read)
        return true;
    /* Contexts are made not to flush on release. This does it where the app expects one, or the helper needs one. */
    const struct tglr_driver_context *old = worker->current;
    if (old && bound->context != context && !old->in_primitive &&
        (old->flushes_on_release || context == worker->device->helper))
        tglr_gl.Flush();
    worker->current = NULL;
    *bound = (struct tglr_egl_binding){context, draw, read};
    if (eglMakeCurrent(worker->device->display, draw, read, context))
        return true;
    *bound = (struct tglr_egl_binding){0};
    tglr_worker_fail(worker, "the driver cannot bind a context (EGL error 0x%x)", (unsigned)eglGetError());
    return false;
}

void tglr_driver_check_reset(struct tglr_driver_context *driver, bool is_known) {
    struct tglr_worker *worker = driver->worker;
    const bool can_ask = driver->loses_on_reset && !driver->in_primitive && driver->version >= 20; /* Not in ES 1. */
    const GLenum status = can_ask ? tglr_gl.GetGraphicsResetStatus() : GL_NO_ERROR;
    if ((!status && !is_known) || *worker->failure)
        return;
    worker->reset = (struct tglr_reset){status ? status : GL_UNKNOWN_CONTEXT_RESET, driver->id};
    worker->counters.resets++;
    worker->device->was_reset = true;
    tglr_worker_fail(worker, "the server's device was reset");
}

bool tglr_driver_has(const struct tglr_driver_context *driver, GLenum pname) {
    return pname && tgl_id_map_get(&driver->pnames, pname);
}

GLint tglr_driver_integer(const struct tglr_driver_context *driver, GLenum pname) {
    GLint value = 0;
    if (!driver->in_primitive && tglr_driver_has(driver, pname))
        tglr_gl.GetIntegerv(pname, &value);
    return value;
}

bool tglr_driver_check_primitive(struct tglr_driver_context *driver) {
    /* Every context has this pname, and no alignment is 0, so a 0 can only mean that the driver did not answer. */
    GLint alignment = 0;
    tglr_gl.GetIntegerv(GL_UNPACK_ALIGNMENT, &alignment);
    return driver->in_primitive = !alignment;
}
