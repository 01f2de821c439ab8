/* Mapped buffers, in both directions. */
#include <string.h>
#include <unistd.h>

#include "tests/support/scenario.h"

enum { SIZE = 20000, COHERENT = GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT };

static const uint8_t *contents(GLenum target) {
    static uint8_t bytes[SIZE];
    glGetBufferSubData(target, 0, SIZE, bytes);
    return bytes;
}

static GLint parameter(GLenum name) {
    GLint value = -1;
    glGetBufferParameteriv(GL_ARRAY_BUFFER, name, &value);
    return value;
}

static void *map_storage(GLenum target, size_t size, const void *data, GLbitfield access) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferStorage(target, (GLsizeiptr)size, data, (access & ~GL_MAP_FLUSH_EXPLICIT_BIT) | GL_DYNAMIC_STORAGE_BIT);
    void *map = glMapBufferRange(target, 0, (GLsizeiptr)size, access);
    CHECK(map);
    return map;
}

static void wait_for_fence(void) {
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    const GLenum result = glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, UINT64_MAX);
    CHECK(result == GL_ALREADY_SIGNALED || result == GL_CONDITION_SATISFIED);
    glDeleteSync(fence);
}

TGL_SCENARIO(mapping, changes_only_what_the_app_wrote) {
    uint8_t *expected = tgl_test_noise(1, SIZE);
    tgl_test_buffer(GL_ARRAY_BUFFER, SIZE, expected);
    uint8_t *map = glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY);
    map[7] = expected[7] = 0;
    map[SIZE - 1] = expected[SIZE - 1] = 1;
    CHECK(glUnmapBuffer(GL_ARRAY_BUFFER));
    CHECK_BYTES(contents(GL_ARRAY_BUFFER), expected, SIZE);

    /* The app writes back the very bytes that were there before the driver changed them. */
    glClearBufferSubData(GL_ARRAY_BUFFER, GL_R8, 1000, 100, GL_RED, GL_UNSIGNED_BYTE, "\x11");
    map = glMapBufferRange(GL_ARRAY_BUFFER, 1000, 100, GL_MAP_WRITE_BIT);
    memcpy(map, expected + 1000, 50);
    memset(expected + 1050, 0x11, 50);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    CHECK_BYTES(contents(GL_ARRAY_BUFFER), expected, SIZE);

    map = glMapBufferRange(GL_ARRAY_BUFFER, 333, 5000, GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT);
    CHECK_EQ(((uintptr_t)map - 333) % tgl_test_integer(GL_MIN_MAP_BUFFER_ALIGNMENT), 0);
    memset(map + 10, 2, 20);
    memset(expected + 343, 2, 20);
    glFlushMappedBufferRange(GL_ARRAY_BUFFER, 10, 20);
    CHECK_RAISES(GL_INVALID_VALUE, glFlushMappedBufferRange(GL_ARRAY_BUFFER, 4999, 2));
    glUnmapBuffer(GL_ARRAY_BUFFER);

    map = glMapBufferRange(GL_ARRAY_BUFFER, 8000, 64, GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_RANGE_BIT);
    memcpy(map, memset(expected + 8000, 0, 64), 64);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    map = glMapBuffer(GL_ARRAY_BUFFER, GL_READ_WRITE);
    CHECK_BYTES(map, expected, SIZE);
    map[9]++;
    expected[9]++;
    glUnmapBuffer(GL_ARRAY_BUFFER);
    CHECK_BYTES(contents(GL_ARRAY_BUFFER), expected, SIZE);
}

TGL_SCENARIO(mapping, has_the_drivers_state_and_errors) {
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK(!glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY)));
    const GLuint buffer = tgl_test_buffer(GL_ARRAY_BUFFER, SIZE, NULL);
    CHECK_RAISES(GL_INVALID_ENUM, CHECK(!glMapBuffer(GL_ARRAY_BUFFER, GL_RED)));
    CHECK_RAISES(GL_INVALID_VALUE, CHECK(!glMapBufferRange(GL_ARRAY_BUFFER, 1, SIZE, GL_MAP_WRITE_BIT)));
    CHECK_RAISES(GL_INVALID_VALUE, CHECK(!glMapBufferRange(GL_ARRAY_BUFFER, -1, 2, GL_MAP_WRITE_BIT)));
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK(!glMapBufferRange(GL_ARRAY_BUFFER, 0, 1, GL_MAP_WRITE_BIT | COHERENT)));
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK(!glUnmapBuffer(GL_ARRAY_BUFFER)));

    void *map = glMapBufferRange(GL_ARRAY_BUFFER, 16, 32, GL_MAP_WRITE_BIT), *pointer = NULL;
    glGetBufferPointerv(GL_ARRAY_BUFFER, GL_BUFFER_MAP_POINTER, &pointer);
    CHECK(map && pointer == map && parameter(GL_BUFFER_MAPPED));
    CHECK(parameter(GL_BUFFER_MAP_OFFSET) == 16 && parameter(GL_BUFFER_MAP_LENGTH) == 32);
    CHECK_EQ(parameter(GL_BUFFER_ACCESS_FLAGS), GL_MAP_WRITE_BIT);
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK(!glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY)));
    CHECK_RAISES(GL_INVALID_OPERATION, glBufferSubData(GL_ARRAY_BUFFER, 16, 1, ""));
    glBufferData(GL_ARRAY_BUFFER, 8, NULL, GL_STREAM_DRAW);
    CHECK(!parameter(GL_BUFFER_MAPPED) && parameter(GL_BUFFER_SIZE) == 8);
    CHECK(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY));
    glDeleteBuffers(1, &buffer);
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK(!glUnmapBuffer(GL_ARRAY_BUFFER)));
}

TGL_SCENARIO(mapping, may_begin_by_one_name_and_end_by_another, .api = TGL_COMPAT) {
    const GLuint buffer = tgl_test_buffer(GL_ARRAY_BUFFER, SIZE, NULL);
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    uint8_t *map = glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY);
    map[0] = 'a';
    CHECK(glUnmapBufferARB(GL_ARRAY_BUFFER));
    map = glMapBufferARB(GL_ARRAY_BUFFER, GL_WRITE_ONLY);
    map[1] = 'b';
    CHECK(glUnmapNamedBuffer(buffer));
    map = GL_FUNCTION(PFNGLMAPNAMEDBUFFEREXTPROC, glMapNamedBufferEXT)(buffer, GL_WRITE_ONLY);
    map[2] = 'c';
    CHECK(glUnmapBuffer(GL_COPY_READ_BUFFER));
    CHECK_BYTES(contents(GL_ARRAY_BUFFER), "abc", 3);
}

TGL_SCENARIO(mapping, may_begin_by_its_core_name_and_end_by_its_extension_name_in_es, .api = TGL_ES2) {
    tgl_test_buffer(GL_ARRAY_BUFFER, 2, NULL);
    *(char *)glMapBufferRange(GL_ARRAY_BUFFER, 0, 1, GL_MAP_WRITE_BIT) = 'a';
    CHECK(GL_FUNCTION(PFNGLUNMAPBUFFERPROC, glUnmapBufferOES)(GL_ARRAY_BUFFER));
    *(char *)GL_FUNCTION(PFNGLMAPBUFFERRANGEPROC, glMapBufferRangeEXT)(GL_ARRAY_BUFFER, 1, 1, GL_MAP_WRITE_BIT) = 'b';
    CHECK(glUnmapBuffer(GL_ARRAY_BUFFER));
    CHECK_BYTES(glMapBufferRange(GL_ARRAY_BUFFER, 0, 2, GL_MAP_READ_BIT), "ab", 2);
}

static void draw_from_array_buffer(void) {
    tgl_test_link_and_use(
        tgl_test_program("#version 330\nlayout(location = 1) in vec4 shade; flat out vec4 colour;"
                         "void main() { gl_Position = " TGL_COVERING_POSITION "; colour = shade.wzyx; }",
                         GLSL(
                             330, flat in vec4 colour; out vec4 result; void main() { result = colour; })));
    tgl_test_vertex_array();
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, NULL);
    glEnableVertexAttribArray(1);
}

TGL_SCENARIO(mapping, draws_see_what_was_written_to_a_persistent_map) {
    uint32_t *map = map_storage(GL_ARRAY_BUFFER, SIZE, NULL, GL_MAP_WRITE_BIT | COHERENT);
    draw_from_array_buffer();
    const uint32_t colours[] = {RED, GREEN, RED, 0};
    for (size_t i = 0; i < TGL_COUNT(colours); i++) {
        map[2] = colours[i];
        tgl_test_draw();
        CHECK_PIXEL(8, 8, colours[i]);
    }

    /* The kernel may write there too. */
    int ends[2];
    CHECK(pipe(ends) == 0 && write(ends[1], &(uint32_t){BLUE}, 4) == 4 && read(ends[0], map + 2, 4) == 4);
    tgl_test_draw();
    CHECK_PIXEL(8, 8, BLUE);

    map =
        map_storage(GL_ARRAY_BUFFER, SIZE, NULL, GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_FLUSH_EXPLICIT_BIT);
    draw_from_array_buffer();
    map[2] = YELLOW;
    glFlushMappedBufferRange(GL_ARRAY_BUFFER, 0, 12);
    tgl_test_draw();
    CHECK_PIXEL(8, 8, YELLOW);
}

TGL_SCENARIO(mapping, a_persistent_map_shows_what_the_driver_wrote) {
    uint8_t *expected = tgl_test_noise(1, SIZE);
    uint8_t *map = map_storage(GL_PIXEL_PACK_BUFFER, SIZE, expected, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | COHERENT);
    CHECK_BYTES(map, expected, SIZE);
    tgl_test_clear(0x01020304);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (void *)5000);
    memcpy(expected + 5000, (uint8_t[]){1, 2, 3, 4}, 4);
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    /* What the app writes meanwhile, right beside it, must survive. */
    map[5004] = expected[5004] = 9;
    glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, UINT64_MAX);
    CHECK_BYTES(map, expected, SIZE);

    glBufferSubData(GL_PIXEL_PACK_BUFFER, 100, sizeof "abc", "abc");
    memcpy(expected + 100, "abc", sizeof "abc");
    glFinish();
    CHECK_BYTES(map, expected, SIZE);
    CHECK_BYTES(contents(GL_PIXEL_PACK_BUFFER), expected, SIZE);

    const uint8_t *other = map_storage(GL_COPY_WRITE_BUFFER, SIZE, NULL, GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT);
    map[0] = expected[0] = 77;
    glCopyBufferSubData(GL_PIXEL_PACK_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, SIZE);
    glMemoryBarrier(GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT);
    wait_for_fence();
    CHECK_BYTES(other, expected, SIZE);
}

TGL_SCENARIO(mapping, the_app_and_a_shader_take_turns_on_a_coherent_map) {
    GLuint *map = map_storage(GL_SHADER_STORAGE_BUFFER, 4, NULL, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | COHERENT);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, tgl_test_integer(GL_SHADER_STORAGE_BUFFER_BINDING));
    const char *doubling = GLSL(
        430, layout(local_size_x = 1) in; buffer B { uint n; }; void main() { n *= 2u; });
    glUseProgram(glCreateShaderProgramv(GL_COMPUTE_SHADER, 1, &doubling));
    const GLuint values[] = {3, 3, 6, 1000, 3};
    for (size_t i = 0; i < TGL_COUNT(values); i++) {
        *map = values[i];
        glDispatchCompute(1, 1, 1);
        wait_for_fence();
        CHECK_EQ(*map, 2 * values[i]);
    }
}
