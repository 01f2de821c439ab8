/* What the app writes to a mapping reaches the device, and what the device writes reaches the app. */
#include <pthread.h>
#include <string.h>

#include "tests/support/scenario.h"

enum {
    COHERENT = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT,
    PATIENCE_MS = 20000
};
static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};

static void *map_new_buffer(GLenum target, size_t size, GLuint *name) {
    glGenBuffers(1, name);
    glBindBuffer(target, *name);
    glBufferStorage(target, (GLsizeiptr)size, NULL, COHERENT);
    return memset(glMapBufferRange(target, 0, (GLsizeiptr)size, COHERENT), 0, size);
}

static void use_program(GLenum stage, const char *source) {
    glUseProgram(glCreateShaderProgramv(stage, 1, &source));
}

static pthread_barrier_t step;

/* It finds the changes first, and never flushes. */
static void *draw_from_buffer(void *buffer) {
    const struct tgl_test_context context =
        tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, &tgl_scenario_context);
    tgl_test_context_bind(&context);
    glBindBuffer(GL_ARRAY_BUFFER, *(GLuint *)buffer);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    pthread_barrier_wait(&step);
    pthread_barrier_wait(&step);
    tgl_test_context_unbind(&context);
    return NULL;
}

TGL_SCENARIO(coherence, another_threads_draw_does_not_take_a_write, .api = TGL_COMPAT) {
    GLuint name;
    memcpy(map_new_buffer(GL_ARRAY_BUFFER, 4096, &name), corners, sizeof corners);
    glFlush();
    pthread_t thread;
    pthread_barrier_init(&step, NULL, 2);
    pthread_create(&thread, NULL, draw_from_buffer, &name);
    pthread_barrier_wait(&step);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    tgl_test_clear(RED);
    glColor3f(0, 1, 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_PIXEL(8, 8, GREEN);
    pthread_barrier_wait(&step);
    pthread_join(thread, NULL);
}

TGL_SCENARIO(coherence, a_write_of_the_old_value_undoes_the_devices) {
    use_program(GL_COMPUTE_SHADER,
                "#version 430\nlayout(local_size_x = 1) in; layout(binding = 0) buffer B { uint n; };"
                "void main() { atomicAdd(n, 1u); }");
    GLuint name, count = 0;
    volatile GLuint *counter = map_new_buffer(GL_SHADER_STORAGE_BUFFER, 4, &name);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, name);
    for (int frame = 0; frame < 3; frame++) {
        *counter = 0;
        glDispatchCompute(5, 1, 1);
        glMemoryBarrier(GL_ALL_BARRIER_BITS);
        glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, 4, &count);
        CHECK_EQ(count, 5);
        CHECK_EQ(*counter, 5);
    }
}

TGL_SCENARIO(coherence, the_devices_writes_arrive_while_the_app_only_looks, .round_trip_ms = 30) {
    GLuint name;
    volatile GLuint *pixel = map_new_buffer(GL_PIXEL_PACK_BUFFER, 4, &name);
    tgl_test_clear(WHITE);
    CHECK_ROUND_TRIPS(0, {
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glFlush();
        for (int waited = 0; *pixel != WHITE && waited < PATIENCE_MS; waited++)
            tgl_test_sleep_ms(1);
    });
    CHECK_EQ(*pixel, WHITE);
}

TGL_SCENARIO(coherence, a_fence_costs_one_wait_however_many_buffers_are_mapped) {
    GLuint name;
    for (GLuint i = 0; i < 50; i++) {
        map_new_buffer(GL_SHADER_STORAGE_BUFFER, 4096, &name);
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, i % 8, name);
    }
    const uint64_t before = tgl_scenario_round_trips();
    for (int i = 0; i < 10; i++)
        CHECK(glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), GL_SYNC_FLUSH_COMMANDS_BIT, UINT64_MAX) !=
              GL_WAIT_FAILED);
    CHECK_AT_MOST(tgl_scenario_round_trips() - before, 10);
}

TGL_SCENARIO(coherence, a_draw_sends_only_the_buffers_that_it_reads, .api = TGL_COMPAT) {
    enum { SIZE = 128 << 10 };
    GLuint unread, read;
    uint8_t *far = map_new_buffer(GL_ARRAY_BUFFER, SIZE, &unread), *near = map_new_buffer(GL_ARRAY_BUFFER, 64, &read);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    const uint64_t before = tgl_scenario_bytes_sent();
    memcpy(far, tgl_test_noise(1, SIZE), SIZE);
    memcpy(near, corners, sizeof corners);
    glColor3f(0, 1, 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_PIXEL(8, 8, GREEN);
    CHECK_AT_MOST(tgl_scenario_counters()->bytes_sent - before, SIZE / 8);
}

TGL_SCENARIO(coherence, a_shader_sees_writes_through_uniform_and_texture_buffers) {
    tgl_test_link_and_use(tgl_test_program(
        TGL_COVERING_VERTEX_SHADER, "#version 330\nuniform B { float red; }; uniform samplerBuffer s; out vec4 c;"
                                    "void main() { c = vec4(red, texelFetch(s, 0).r, 0, 1); }"));
    GLuint uniforms, texels, texture;
    GLfloat *red = map_new_buffer(GL_UNIFORM_BUFFER, 16, &uniforms),
            *green = map_new_buffer(GL_COPY_READ_BUFFER, 4, &texels);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, uniforms);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_BUFFER, texture);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R32F, texels);
    *red = *green = 1;
    tgl_test_draw();
    CHECK_PIXEL(8, 8, YELLOW);
    *red = 0;
    tgl_test_draw();
    CHECK_PIXEL(8, 8, GREEN);
}

/* The driver here keeps invalidated contents, so the bytes on the link have to show it. */
TGL_SCENARIO(coherence, invalidated_contents_are_sent_again, .telegl_only = true) {
    enum { SIZE = 64 << 10, BEYOND_WINDOW = 9 << 20 };
    const uint8_t *bytes = tgl_test_noise(2, SIZE);
    const GLuint name = tgl_test_buffer(GL_ARRAY_BUFFER, SIZE, bytes);
    /* On a busy machine even loopback is compressed, and the compressor must not remember the bytes. */
    tgl_test_buffer(GL_COPY_READ_BUFFER, BEYOND_WINDOW, tgl_test_noise(3, BEYOND_WINDOW));
    for (int invalidates = 0; invalidates < 2; invalidates++) {
        const uint64_t before = tgl_scenario_bytes_sent();
        if (invalidates)
            glInvalidateBufferData(name);
        CHECK_ROUND_TRIPS(0, memcpy(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), bytes, SIZE),
                          glUnmapBuffer(GL_ARRAY_BUFFER));
        CHECK_EQ(tgl_scenario_bytes_sent() - before >= SIZE, invalidates);
    }
}
