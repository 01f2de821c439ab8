/* The steps that try what keeps tenants apart on a device: the memory quota, and the clearing of used memory. */
#include "server/check/steps.h"

#include <string.h>

enum { SIDE = TGL_STEP_SIDE, BYTES = SIDE * SIDE * 4, ROUNDS = 4, PATTERN = 0xa5 };

enum { LARGE_WIDTH = 4096, LARGE_HEIGHT = 2048, LARGE_BYTES = LARGE_WIDTH * LARGE_HEIGHT * 4 };
static_assert(TGL_TRIAL_QUOTA / LARGE_BYTES == 1, "the quota has room for one large texture, and not for two");

static GLuint new_texture(struct tgl_trial *trial) {
    const GLuint texture = GL_NEW(glGenTextures);
    GL(glBindTexture, GL_TEXTURE_2D, texture);
    return texture;
}

static GLuint allocate(struct tgl_trial *trial, GLenum due, const char *which) {
    const GLuint texture = new_texture(trial);
    GL(glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA8, LARGE_WIDTH, LARGE_HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL_BLOB);
    const GLenum error = tgl_trial_error(trial);
    if (error != due)
        tgl_trial_fail(trial, "a texture of %d MiB %s gave the GL error 0x%x, and not 0x%x", LARGE_BYTES >> 20, which,
                       error, due);
    return texture;
}

static void try_quota(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    const GLuint first = allocate(trial, GL_NO_ERROR, "within the quota");
    allocate(trial, GL_OUT_OF_MEMORY, "beyond the quota");
    GL_WITH(&first, sizeof first, glDeleteTextures, 1);
    allocate(trial, GL_NO_ERROR, "in place of a deleted one");
}

/* Checks that the new storage on the framebuffer is all zeros, and leaves a pattern for the next to inherit. */
static void check_and_soil(struct tgl_trial *trial, const char *kind) {
    static uint8_t pixels[BYTES];
    tgl_trial_read_pixels(trial, SIDE, pixels);
    if (pixels[0] || memcmp(pixels, pixels + 1, BYTES - 1) != 0)
        tgl_trial_fail(trial, "a new %s holds old data", kind);
    GL(glClear, GL_COLOR_BUFFER_BIT);
    GL(glFinish, );
}

static void check_texture(struct tgl_trial *trial, GLuint texture, const char *kind) {
    GL(glFramebufferTexture2D, GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    check_and_soil(trial, kind);
    GL_WITH(&texture, sizeof texture, glDeleteTextures, 1);
}

static void check_renderbuffer(struct tgl_trial *trial) {
    const GLuint renderbuffer = GL_NEW(glGenRenderbuffers);
    GL(glBindRenderbuffer, GL_RENDERBUFFER, renderbuffer);
    GL(glRenderbufferStorage, GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    GL(glFramebufferRenderbuffer, GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    check_and_soil(trial, "renderbuffer");
    GL_WITH(&renderbuffer, sizeof renderbuffer, glDeleteRenderbuffers, 1);
}

/* ES cannot read a buffer back, so it is read by way of a texture. */
static void check_buffer(struct tgl_trial *trial) {
    static uint8_t pattern[BYTES];
    const GLuint buffer = GL_NEW(glGenBuffers), texture = new_texture(trial);
    GL(glBindBuffer, GL_PIXEL_UNPACK_BUFFER, buffer);
    GL(glBufferData, GL_PIXEL_UNPACK_BUFFER, WIDE(BYTES), GL_STATIC_DRAW, NULL_BLOB);
    GL(glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, OFFSET_BLOB(0));
    check_texture(trial, texture, "buffer");
    GL_WITH(memset(pattern, PATTERN, BYTES), BYTES, glBufferSubData, GL_PIXEL_UNPACK_BUFFER, WIDE(0), WIDE(BYTES));
    GL_WITH(&buffer, sizeof buffer, glDeleteBuffers, 1);
}

/* Drivers hand freed memory out again, so each round is likely to get what the one before has soiled. */
static void try_scrubbing(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    const GLuint framebuffer = GL_NEW(glGenFramebuffers);
    GL(glClearColor, FLOAT(0.5), FLOAT(0.5), FLOAT(0.5), FLOAT(0.5));
    check_and_soil(trial, "surface");
    GL(glBindFramebuffer, GL_FRAMEBUFFER, framebuffer);
    for (int round = 0; round < ROUNDS; round++) {
        const GLuint texture = new_texture(trial);
        GL(glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL_BLOB);
        check_texture(trial, texture, "texture");
        check_renderbuffer(trial);
        check_buffer(trial);
        if (trial->is_es || trial->device->core_version >= 42) {
            const GLuint immutable = new_texture(trial);
            GL(glTexStorage2D, GL_TEXTURE_2D, 1, GL_RGBA8, SIDE, SIDE);
            check_texture(trial, immutable, "immutable texture");
        }
    }
}

const struct tgl_step tgl_guard_steps[] = {
    {"quota", "the memory quota allows, refuses and frees", try_quota, .api = TGL_TRIAL_MODERN,
     .advice = "See whether other programs fill the device's memory. If not, report this with `telegld check --json`."},
    {"scrubbing", "new surfaces, textures, renderbuffers and buffers hold zeros", try_scrubbing,
     .api = TGL_TRIAL_MODERN,
     .advice = "If the scenes pass, tenants may see each other's data: give each a GPU of its own with `device`.",
     .is_for_gpus = true},
    {0},
};
