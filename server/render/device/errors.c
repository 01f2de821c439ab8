#include "server/render/device/errors.h"

#include "common/gl/wire.h"

#include <assert.h>
#include <string.h>

/* A driver may have several flags. One whose context is lost may never run out of them. */
enum { MAX_FLAGS = 8 };

static GLenum drain(struct tglr_driver_context *driver) {
    /* Between glBegin and glEnd, asking is itself an error, so the flag stays in the driver until later. */
    const GLenum first = driver->in_primitive ? GL_NO_ERROR : tglr_gl.GetError();
    for (int i = 0; first && i < MAX_FLAGS && tglr_gl.GetError(); i++)
        ;
    if (first == GL_CONTEXT_LOST)
        tglr_driver_check_reset(driver, true);
    return first;
}

GLenum tglr_errors_collect(struct tglr_driver_context *driver) {
    const GLenum error = drain(driver);
    if (!driver->errors.oldest)
        driver->errors.oldest = error;
    return error;
}

GLenum tglr_error_take(struct tglr_driver_context *driver) {
    tglr_errors_collect(driver);
    const GLenum error = driver->errors.oldest;
    driver->errors.oldest = GL_NO_ERROR;
    return error;
}

void tglr_error_raise(struct tglr_driver_context *driver, GLenum error) {
    tglr_errors_collect(driver);
    if (!driver->errors.oldest)
        driver->errors.oldest = error;
}

struct tglr_probe tglr_probe_begin(struct tglr_driver_context *driver) {
    assert(!driver->in_primitive); /* The errors of the probe could not be taken back there. */
    tglr_errors_collect(driver);
    driver->errors.muted++;
    /* Switching the output off keeps our errors out of the message log too. A display list would record that call. */
    const bool stops = driver->errors.has_debug_output && !driver->list_mode && tglr_gl.IsEnabled(GL_DEBUG_OUTPUT);
    if (stops)
        tglr_gl.Disable(GL_DEBUG_OUTPUT);
    return (struct tglr_probe){stops};
}

GLenum tglr_probe_end(struct tglr_driver_context *driver, struct tglr_probe probe) {
    assert(driver->errors.muted > 0);
    if (probe.stopped_output)
        tglr_gl.Enable(GL_DEBUG_OUTPUT);
    driver->errors.muted--;
    return drain(driver);
}

/* The driver may call this on any thread. */
static void forward(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                    const void *user) {
    const struct tglr_driver_context *driver = user;
    if (driver->errors.muted)
        return;
    Tgl__DebugMessage message = TGL__DEBUG_MESSAGE__INIT;
    message.context = driver->id;
    message.source = source;
    message.type = type;
    message.id = id;
    message.severity = severity;
    message.text =
        (ProtobufCBinaryData){TGL_MIN(length < 0 ? strlen(text) : (size_t)length, TGL_MAX_DEBUG_TEXT), (uint8_t *)text};
    tglr_worker_push(driver->worker, TGL_MESSAGE(DEBUG_MESSAGE, debug_message, &message), NULL);
}

void tglr_debug_forward(struct tglr_driver_context *driver, bool forwards) {
    tglr_gl.DebugMessageCallback(forwards ? forward : NULL, driver);
}
