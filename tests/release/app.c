/* The app of the release check. It uses only what the oldest release can do, and checks every result.
 *
 *     release-app start    links programs and uploads textures, as an app does when it starts
 *     release-app work     uses each part of the protocol, and shows frames in a window */
#include <string.h>

#include "tests/support/drawing.h"
#include "tests/support/process.h"

enum { PROGRAMS = 12, TEXTURES = 8, SIDE = 256, SIZE = SIDE * SIDE * 4, PIXELS = TGL_TEST_SIZE * TGL_TEST_SIZE };

static const float covering[] = {-1, -1, 3, -1, -1, 3};

static void link_programs(void) {
    for (int i = 0; i < PROGRAMS; i++) {
        const char *fragment = tgl_test_format(
            "#version 330\nuniform vec4 colour%d; out vec4 result; void main() { result = colour%d; }", i, i);
        const GLuint program = tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, fragment));
        glUniform4f(glGetUniformLocation(program, tgl_test_format("colour%d", i)), 0, 1, 0, 1);
    }
    tgl_test_clear(RED);
    tgl_test_draw();
    CHECK_PIXEL(1, 1, GREEN);
    glUseProgram(0);
    glBindVertexArray(0);
}

static void upload_textures(void) {
    static uint8_t read[SIZE];
    for (unsigned seed = 1; seed <= TEXTURES; seed++) {
        const uint8_t *texels = tgl_test_noise(seed, SIZE);
        tgl_test_texture(SIDE, SIDE, texels);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
        CHECK_BYTES(read, texels, SIZE);
    }
}

static void draw_from_client_arrays(void) {
    glVertexPointer(2, GL_FLOAT, 0, covering);
    glEnableClientState(GL_VERTEX_ARRAY);
    glColor3f(0, 0, 1);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2});
    CHECK_PIXEL(1, 1, BLUE);
}

static void wait_for_fence(void) {
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    const GLenum result = glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, 60000000000);
    CHECK(result == GL_ALREADY_SIGNALED || result == GL_CONDITION_SATISFIED);
    glDeleteSync(fence);
}

static void map_buffers(void) {
    const uint8_t *first = tgl_test_noise(20, SIZE), *second = tgl_test_noise(21, SIZE);
    static uint8_t read[SIZE];
    tgl_test_buffer(GL_COPY_READ_BUFFER, SIZE, first);
    uint8_t *mapping = glMapBuffer(GL_COPY_READ_BUFFER, GL_READ_WRITE);
    CHECK_BYTES(mapping, first, SIZE);
    memcpy(mapping, second, SIZE);
    CHECK(glUnmapBuffer(GL_COPY_READ_BUFFER));

    const GLbitfield flags = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    tgl_test_buffer(GL_COPY_WRITE_BUFFER, 0, NULL);
    glBufferStorage(GL_COPY_WRITE_BUFFER, SIZE, first, flags);
    mapping = glMapBufferRange(GL_COPY_WRITE_BUFFER, 0, SIZE, flags);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, SIZE);
    wait_for_fence();
    CHECK_BYTES(mapping, second, SIZE);
    memcpy(mapping, first, SIZE);
    glCopyBufferSubData(GL_COPY_WRITE_BUFFER, GL_COPY_READ_BUFFER, 0, 0, SIZE);
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, SIZE, read);
    CHECK_BYTES(read, first, SIZE);
}

static void count_samples(void) {
    GLuint query, available = 0, samples = 0;
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glEndQuery(GL_SAMPLES_PASSED);
    while (!available)
        glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &available);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    CHECK_EQ(samples, PIXELS);
}

static void call_a_list_into_a_framebuffer(void) {
    const GLuint list = glGenLists(1);
    glNewList(list, GL_COMPILE);
    glColor3f(1, 1, 0);
    glRectf(-1, -1, 1, 1);
    glEndList();
    const GLuint framebuffer = tgl_test_framebuffer(1);
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    glCallList(list);
    CHECK_PIXEL(1, 1, YELLOW);
    CHECK_EQ(tgl_test_integer(GL_FRAMEBUFFER_BINDING), framebuffer);
    glDeleteFramebuffers(1, &framebuffer);
    CHECK_PIXEL(1, 1, BLUE);
}

static void show_frames(const struct tgl_test_context *context) {
    const uint32_t colours[] = {RED, GREEN, BLUE, WHITE};
    for (size_t i = 0; i < TGL_COUNT(colours); i++) {
        tgl_test_clear(colours[i]);
        tgl_test_context_swap(context);
        CHECK_WINDOW_PIXEL(context, 5, 5, colours[i]);
    }
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    const bool works = strcmp(argv[1], "work") == 0;
    const struct tgl_test_context context =
        tgl_test_context_create(TGL_COMPAT, works ? TGL_GLX_WINDOW : TGL_PBUFFER, false, NULL);
    tgl_test_context_bind(&context);
    link_programs();
    upload_textures();
    if (works) {
        draw_from_client_arrays();
        map_buffers();
        count_samples();
        call_a_list_into_a_framebuffer();
        CHECK_RAISES(GL_INVALID_ENUM, glEnable(GL_RED));
        show_frames(&context);
    }
    CHECK_ERROR(GL_NO_ERROR);
    return 0;
}
