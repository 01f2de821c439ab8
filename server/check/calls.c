#include "server/check/calls.h"

#include "common/gl/runs.h"
#include "common/message.h"

#include <string.h>

enum { BATCH_SIZE = 256 << 10, REQUEST = 1, MAX_SOURCE = 2048 };

/* The bytes start at a multiple of `alignment`, and are padded to one of 4. */
static void put(struct tgl_payload *batch, const void *bytes, size_t size, size_t alignment) {
    const size_t start = (batch->size + alignment - 1) / alignment * alignment, end = (start + size + 3) / 4 * 4;
    assert(end <= batch->capacity); /* No step has that many calls between two waits. */
    memset(batch->bytes + batch->size, 0, end - batch->size);
    memcpy(batch->bytes + start, bytes, size);
    batch->size = end;
}

void tgl_trial_call(struct tgl_trial *trial, const uint32_t *words, size_t size, const void *blob, size_t blob_size) {
    if (!trial->batch)
        trial->batch = tgl_payload_new(BATCH_SIZE);
    put(trial->batch, words, size, 4);
    if (!blob)
        return;
    put(trial->batch, WORDS((uint32_t)TGL_BLOB_INLINE << TGL_BLOB_FORM_SHIFT | (uint32_t)blob_size), 4);
    put(trial->batch, blob, blob_size, 8);
}

GLuint tgl_trial_new_object(struct tgl_trial *trial, uint32_t opcode) {
    const GLuint name = ++trial->last_id;
    tgl_trial_call(trial, WORDS(opcode, 1), &name, sizeof name);
    return name;
}

/* The reply, for the caller to free, or NULL. All results here are small enough for one packet. */
static struct tgl_packet *ask(struct tgl_trial *trial) {
    Tgl__Batch batch = TGL__BATCH__INIT;
    batch.context = trial->context;
    batch.request = REQUEST;
    tgl_trial_send(trial, TGL_MESSAGE(BATCH, batch, &batch), trial->batch);
    trial->batch = NULL;
    return tgl_trial_receive(trial, TGL__MESSAGE__BODY_REPLY);
}

GLenum tgl_trial_error(struct tgl_trial *trial) {
    GL(glFinish, );
    struct tgl_packet *reply = ask(trial);
    if (!reply)
        return GL_CONTEXT_LOST;
    const GLenum error = reply->message->reply->gl_error;
    tgl_packet_free(reply);
    return error;
}

/* A reply with one result, which follows its 64-bit size. */
static struct tgl_packet *ask_for_result(struct tgl_trial *trial, size_t least_size) {
    struct tgl_packet *reply = ask(trial);
    if (!reply)
        return NULL;
    if (reply->message->reply->gl_error)
        tgl_trial_fail(trial, "the driver raised the GL error 0x%x", reply->message->reply->gl_error);
    else if (reply->payload_size < sizeof(uint64_t) + least_size)
        tgl_trial_fail(trial, "the driver gave no result");
    else
        return reply;
    tgl_packet_free(reply);
    return NULL;
}

GLint tgl_trial_integer(struct tgl_trial *trial) {
    GLint value = 0;
    struct tgl_packet *reply = ask_for_result(trial, sizeof value);
    if (reply) {
        memcpy(&value, reply->payload + sizeof(uint64_t), sizeof value);
        tgl_packet_free(reply);
    }
    return value;
}

void tgl_trial_read_pixels(struct tgl_trial *trial, uint32_t side, uint8_t *pixels) {
    const size_t size = (size_t)side * side * 4;
    memset(pixels, 0, size);
    GL(glReadPixels, 0, 0, side, side, GL_RGBA, GL_UNSIGNED_BYTE, NULL_BLOB);
    struct tgl_packet *reply = ask_for_result(trial, size);
    if (!reply)
        return;
    if (!tgl_runs_apply(reply->payload + sizeof(uint64_t), reply->payload_size - sizeof(uint64_t), pixels, size))
        tgl_trial_fail(trial, "the worker sent pixels outside the image");
    tgl_packet_free(reply);
}

/* The major version is 0 if the device offers none of them. */
static Tgl__ContextCreate choose_api(const Tgl__Device *device, struct tgl_trial_api api) {
    Tgl__ContextCreate request = TGL__CONTEXT_CREATE__INIT;
    request.core_profile = api.core && api.core <= device->core_version;
    request.es = !request.core_profile && api.es && api.es <= device->es2_version;
    const unsigned fallback = api.compatibility <= device->compatibility_version ? api.compatibility : 0;
    const unsigned version = request.core_profile ? api.core : request.es ? api.es : fallback;
    request.major = version / 10;
    request.minor = version % 10;
    return request;
}

bool tgl_trial_offers(const struct tgl_trial *trial, struct tgl_trial_api api) {
    return choose_api(trial->device, api).major != 0;
}

static uint32_t find_config(struct tgl_trial *trial) {
    for (size_t i = 0; i < trial->device->n_configs; i++) {
        const Tgl__Config *config = trial->device->configs[i];
        if (config->red_bits == 8 && config->alpha_bits == 8 && config->depth_bits && config->stencil_bits &&
            !config->samples)
            return config->id;
    }
    return tgl_trial_fail(trial, "the driver has no RGBA8 config with depth and stencil");
}

uint32_t tgl_trial_open_context(struct tgl_trial *trial, struct tgl_trial_api api, uint32_t width, uint32_t height,
                                bool shown) {
    Tgl__SurfaceCreate surface = TGL__SURFACE_CREATE__INIT;
    surface.surface = ++trial->last_id;
    surface.config = find_config(trial);
    surface.width = width;
    surface.height = height;
    surface.double_buffered = true;
    surface.shown = shown;
    tgl_trial_send(trial, TGL_MESSAGE(SURFACE_CREATE, surface_create, &surface), NULL);

    Tgl__ContextCreate request = choose_api(trial->device, api);
    request.request = REQUEST;
    request.context = trial->context = ++trial->last_id;
    trial->is_es = request.es;
    trial->version = 10 * request.major + request.minor;
    tgl_trial_send(trial, TGL_MESSAGE(CONTEXT_CREATE, context_create, &request), NULL);
    struct tgl_packet *reply = tgl_trial_receive(trial, TGL__MESSAGE__BODY_REPLY);
    if (reply && reply->message->reply->egl_error)
        tgl_trial_fail(trial, "the driver makes no context (EGL error 0x%x)", reply->message->reply->egl_error);
    if (reply)
        tgl_packet_free(reply);

    Tgl__ContextBind bind = TGL__CONTEXT_BIND__INIT;
    bind.context = trial->context;
    bind.draw_surface = bind.read_surface = surface.surface;
    tgl_trial_send(trial, TGL_MESSAGE(CONTEXT_BIND, context_bind, &bind), NULL);
    return surface.surface;
}

void tgl_trial_close_context(struct tgl_trial *trial, uint32_t surface) {
    const GLenum error = tgl_trial_error(trial);
    if (error)
        tgl_trial_fail(trial, "the driver raised the GL error 0x%x", error);
    Tgl__ContextDestroy context = TGL__CONTEXT_DESTROY__INIT;
    context.context = trial->context;
    tgl_trial_send(trial, TGL_MESSAGE(CONTEXT_DESTROY, context_destroy, &context), NULL);
    Tgl__SurfaceDestroy destroy = TGL__SURFACE_DESTROY__INIT;
    destroy.surface = surface;
    tgl_trial_send(trial, TGL_MESSAGE(SURFACE_DESTROY, surface_destroy, &destroy), NULL);
}

static void attach_shader(struct tgl_trial *trial, GLuint program, GLenum stage, const char *source) {
    struct {
        uint32_t length;
        char text[MAX_SOURCE];
    } string;
    string.length = (uint32_t)snprintf(string.text, sizeof string.text, "#version %u0%s\nprecision highp float;\n%s",
                                       trial->version, trial->is_es ? " es" : "", source);
    assert(string.length < sizeof string.text);
    const GLuint shader = ++trial->last_id;
    GL(glCreateShader, stage, shader);
    GL_WITH(&string, sizeof string.length + string.length + 1, glShaderSource, shader, 1);
    GL(glCompileShader, shader);
    GL(glAttachShader, program, shader);
}

void tgl_trial_use_program(struct tgl_trial *trial, const char *first, const char *second) {
    const GLuint program = ++trial->last_id;
    GL(glCreateProgram, program);
    attach_shader(trial, program, second ? GL_VERTEX_SHADER : GL_COMPUTE_SHADER, first);
    if (second)
        attach_shader(trial, program, GL_FRAGMENT_SHADER, second);
    GL(glLinkProgram, program);
    GL(glGetProgramiv, program, GL_LINK_STATUS);
    if (!tgl_trial_integer(trial))
        tgl_trial_fail(trial, "the driver does not link a valid program");
    GL(glUseProgram, program);
}
