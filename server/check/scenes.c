/* Scenes that cover the main features of GL. Each draws the same picture in a way of its own, so one function checks
 * them all: four quadrants whose colours show any exchange of channels, and any flip. */
#include "server/check/steps.h"

enum { SIDE = TGL_STEP_SIDE, HALF = SIDE / 2, QUADRANTS = 4, SAMPLES = 4, TOLERANCE = 2 };

/* From the bottom left, row by row. */
static const uint8_t colours[QUADRANTS][4] = {
    {240, 40, 20, 255}, {20, 200, 60, 255}, {40, 80, 220, 255}, {160, 120, 0, 255}};

static void check_picture(struct tgl_trial *trial) {
    static uint8_t pixels[SIDE][SIDE][4];
    tgl_trial_read_pixels(trial, SIDE, &pixels[0][0][0]);
    for (int i = 0; i < SIDE * SIDE * 3; i++) {
        const int y = i / 3 / SIDE, x = i / 3 % SIDE;
        const uint8_t *pixel = pixels[y][x], *right = colours[y / HALF * 2 + x / HALF];
        if (abs(pixel[i % 3] - right[i % 3]) > TOLERANCE)
            tgl_trial_fail(trial, "the pixel at %d,%d is %02x%02x%02x, and should be %02x%02x%02x", x, y, pixel[0],
                           pixel[1], pixel[2], right[0], right[1], right[2]);
    }
}

static float channel(int quadrant, int index) {
    return (float)colours[quadrant][index] / UINT8_MAX;
}

static void clear_quadrants(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    GL(glEnable, GL_SCISSOR_TEST);
    for (int i = 0; i < QUADRANTS; i++) {
        GL(glScissor, i % 2 * HALF, i / 2 * HALF, HALF, HALF);
        GL(glClearColor, FLOAT(channel(i, 0)), FLOAT(channel(i, 1)), FLOAT(channel(i, 2)), FLOAT(1));
        GL(glClear, GL_COLOR_BUFFER_BIT);
    }
    check_picture(trial);
}

static GLuint new_buffer(struct tgl_trial *trial, GLenum target, const void *data, size_t size) {
    const GLuint buffer = GL_NEW(glGenBuffers);
    GL(glBindBuffer, target, buffer);
    GL_WITH(data, size, glBufferData, target, WIDE(size), GL_STATIC_DRAW);
    return buffer;
}

/* A uniform buffer with each quadrant's colour, times `scale`. */
static GLuint bind_colours(struct tgl_trial *trial, float scale) {
    float values[QUADRANTS][4];
    for (int i = 0; i < QUADRANTS * 4; i++)
        values[i / 4][i % 4] = channel(i / 4, i % 4) * scale;
    const GLuint buffer = new_buffer(trial, GL_UNIFORM_BUFFER, values, sizeof values);
    GL(glBindBufferBase, GL_UNIFORM_BUFFER, 0, buffer);
    return buffer;
}

static const char tinted[] = "in vec4 tint; out vec4 colour; void main() { colour = tint; }";

/* Each quadrant is one instance of a square. */
static void prepare_quadrants(struct tgl_trial *trial, const char *fragment_shader) {
    static const float corners[] = {0, 0, 1, 0, 0, 1, 1, 1};
    static const uint16_t indices[] = {0, 1, 2, 2, 1, 3};
    tgl_trial_use_program(trial,
                          "layout(location = 0) in vec2 corner; out vec4 tint;\n"
                          "layout(std140) uniform Colours { vec4 colours[4]; };\n"
                          "void main() {\n"
                          "    gl_Position = vec4(corner + vec2(gl_InstanceID % 2 - 1, gl_InstanceID / 2 - 1), 0, 1);\n"
                          "    tint = colours[gl_InstanceID];\n"
                          "}",
                          fragment_shader);
    const GLuint array = GL_NEW(glGenVertexArrays);
    GL(glBindVertexArray, array);
    new_buffer(trial, GL_ELEMENT_ARRAY_BUFFER, indices, sizeof indices);
    new_buffer(trial, GL_ARRAY_BUFFER, corners, sizeof corners);
    GL(glVertexAttribPointer, 0, 2, GL_FLOAT, GL_FALSE, 0, WIDE(0));
    GL(glEnableVertexAttribArray, 0);
    bind_colours(trial, 1);
}

static void draw_quadrants(struct tgl_trial *trial) {
    GL(glDrawElementsInstanced, GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, QUADRANTS, OFFSET_BLOB(0));
}

static void draw_with_shaders(struct tgl_step_run *run) {
    prepare_quadrants(run->trial, tinted);
    draw_quadrants(run->trial);
    check_picture(run->trial);
}

static void draw_texture(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    prepare_quadrants(trial, "uniform sampler2D image; out vec4 colour;\n"
                             "void main() { colour = texture(image, gl_FragCoord.xy / 64.0); }");
    const GLuint texture = GL_NEW(glGenTextures);
    GL(glBindTexture, GL_TEXTURE_2D, texture);
    GL_WITH(colours, sizeof colours, glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE);
    GL(glGenerateMipmap, GL_TEXTURE_2D);
    GL(glTexParameteri, GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    draw_quadrants(trial);
    check_picture(trial);
}

/* Two draws add up to the picture. The depth test must stop a repeat of the first, and the stencil test one of the
 * second. */
static void draw_with_tests(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    prepare_quadrants(trial, tinted);
    bind_colours(trial, 0.5F);
    GL(glClear, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    GL(glEnable, GL_BLEND);
    GL(glBlendFunc, GL_ONE, GL_ONE);
    GL(glEnable, GL_DEPTH_TEST);
    draw_quadrants(trial);
    draw_quadrants(trial);
    GL(glDisable, GL_DEPTH_TEST);
    GL(glEnable, GL_STENCIL_TEST);
    GL(glStencilFunc, GL_EQUAL, 0, UINT8_MAX);
    GL(glStencilOp, GL_KEEP, GL_KEEP, GL_INCR);
    draw_quadrants(trial);
    draw_quadrants(trial);
    check_picture(trial);
}

static GLuint new_framebuffer(struct tgl_trial *trial, uint32_t samples) {
    const GLuint framebuffer = GL_NEW(glGenFramebuffers), renderbuffer = GL_NEW(glGenRenderbuffers);
    GL(glBindRenderbuffer, GL_RENDERBUFFER, renderbuffer);
    GL(glRenderbufferStorageMultisample, GL_RENDERBUFFER, samples, GL_RGBA8, SIDE, SIDE);
    GL(glBindFramebuffer, GL_DRAW_FRAMEBUFFER, framebuffer);
    GL(glFramebufferRenderbuffer, GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    return framebuffer;
}

static void draw_multisampled(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    prepare_quadrants(trial, tinted);
    GL(glGetIntegerv, GL_MAX_SAMPLES);
    const GLint most = tgl_trial_integer(trial);
    const GLuint multisampled = new_framebuffer(trial, (uint32_t)TGL_MIN(most, SAMPLES));
    draw_quadrants(trial);
    const GLuint resolved = new_framebuffer(trial, 0);
    GL(glBindFramebuffer, GL_READ_FRAMEBUFFER, multisampled);
    GL(glBlitFramebuffer, 0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    GL(glBindFramebuffer, GL_READ_FRAMEBUFFER, resolved);
    check_picture(trial);
}

static void draw_and_count(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    prepare_quadrants(trial, tinted);
    const GLuint query = GL_NEW(glGenQueries);
    GL(glBeginQuery, GL_SAMPLES_PASSED, query);
    draw_quadrants(trial);
    GL(glEndQuery, GL_SAMPLES_PASSED);
    GL(glGetQueryObjectuiv, query, GL_QUERY_RESULT);
    const GLint samples = tgl_trial_integer(trial);
    if (samples != SIDE * SIDE)
        tgl_trial_fail(trial, "the query counted %d samples of %d", samples, SIDE * SIDE);
    check_picture(trial);
}

static void draw_computed(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    const GLuint halves = bind_colours(trial, 0.5F);
    tgl_trial_use_program(trial,
                          "layout(local_size_x = 4) in;\n"
                          "layout(std430, binding = 0) buffer Colours { vec4 colours[4]; };\n"
                          "void main() { colours[gl_LocalInvocationIndex] *= 2.0; }",
                          NULL);
    GL(glBindBufferBase, GL_SHADER_STORAGE_BUFFER, 0, halves);
    GL(glDispatchCompute, 1, 1, 1);
    GL(glMemoryBarrier, GL_UNIFORM_BARRIER_BIT);
    prepare_quadrants(trial, tinted);
    GL(glBindBufferBase, GL_UNIFORM_BUFFER, 0, halves);
    draw_quadrants(trial);
    check_picture(trial);
}

static void draw_fixed_function(struct tgl_step_run *run) {
    struct tgl_trial *trial = run->trial;
    const GLuint square = 1;
    GL(glNewList, square, GL_COMPILE);
    GL(glRectf, FLOAT(0), FLOAT(0), FLOAT(1), FLOAT(1));
    GL(glEndList, );
    for (int i = 0; i < QUADRANTS; i++) {
        GL(glLoadIdentity, );
        GL(glTranslatef, FLOAT(i % 2 ? 0 : -1), FLOAT(i < 2 ? -1 : 0), FLOAT(0));
        GL(glColor3f, FLOAT(channel(i, 0)), FLOAT(channel(i, 1)), FLOAT(channel(i, 2)));
        GL(glCallList, square);
    }
    check_picture(trial);
}

const struct tgl_step tgl_scene_steps[] = {
    {"clear", "scissored clears", clear_quadrants, .api = {.core = 33, .es = 30, .compatibility = 10}},
    {"shaders", "an instanced draw from vertex, index and uniform buffers", draw_with_shaders, .api = {.core = 33}},
    {"es", "the same in OpenGL ES", draw_with_shaders, .api = {.es = 30}},
    {"texture", "a texture with mipmaps", draw_texture, .api = TGL_TRIAL_MODERN},
    {"blending", "blending, and the depth and stencil tests", draw_with_tests, .api = TGL_TRIAL_MODERN},
    {"multisample", "a multisampled framebuffer, and its resolve", draw_multisampled, .api = TGL_TRIAL_MODERN},
    {"query", "an occlusion query", draw_and_count, .api = {.core = 33}},
    {"compute", "a compute shader with a storage buffer", draw_computed, .api = {.core = 43, .es = 31}},
    {"legacy", "the fixed-function pipeline, and a display list", draw_fixed_function, .api = {.compatibility = 10}},
    {0},
};
