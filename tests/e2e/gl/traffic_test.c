/* Within a run, the same bytes do not travel twice. */
#include <string.h>

#include "tests/support/scenario.h"

enum { SIZE = 1 << 20, LITTLE = SIZE / 50 };

#define CHECK_SENDS_LITTLE(...)                                                                                        \
    do {                                                                                                               \
        const uint64_t before = tgl_scenario_bytes_sent();                                                             \
        __VA_ARGS__;                                                                                                   \
        CHECK_AT_MOST(tgl_scenario_bytes_sent() - before, LITTLE);                                                     \
    } while (0)

static void draw_points(void) {
    tgl_test_clear(BLACK);
    glDrawArrays(GL_POINTS, 0, SIZE / 64);
}

TGL_SCENARIO(traffic, unchanged_client_arrays_go_once, .api = TGL_COMPAT) {
    uint8_t *vertices = tgl_test_noise(101, SIZE);
    glScalef(1.F / 32768, 1.F / 32768, 1);
    glVertexPointer(2, GL_SHORT, 64, vertices);
    glColorPointer(4, GL_UNSIGNED_BYTE, 64, vertices + 60);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    draw_points();
    const unsigned long long first = tgl_test_picture();
    CHECK_SENDS_LITTLE(for (int i = 0; i < 5; i++) draw_points());
    CHECK_EQ(tgl_test_picture(), first);
    vertices[SIZE - 4] ^= 0x80;
    draw_points();
    CHECK(tgl_test_picture() != first);
    OBSERVE_PICTURE();
}

TGL_SCENARIO(traffic, is_compressed_on_a_long_link, .round_trip_ms = 10) {
    uint8_t *bytes = tgl_test_noise(103, SIZE), *back = tgl_test_fenced(NULL, SIZE);
    tgl_test_buffer(GL_ARRAY_BUFFER, SIZE, bytes);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, SIZE, back);
    CHECK_BYTES(back, bytes, SIZE);
    for (size_t i = 100; i < SIZE; i++)
        bytes[i] = bytes[i % 100];
    CHECK_SENDS_LITTLE(tgl_test_texture(512, 512, bytes));
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, back);
    CHECK_BYTES(back, bytes, SIZE);
}

static void write_through_map(const uint8_t *bytes, GLbitfield access) {
    memcpy(glMapBufferRange(GL_ARRAY_BUFFER, 0, SIZE, GL_MAP_WRITE_BIT | access), bytes, SIZE);
    glUnmapBuffer(GL_ARRAY_BUFFER);
}

TGL_SCENARIO(traffic, unchanged_buffer_ranges_go_once) {
    uint8_t *bytes = tgl_test_noise(102, SIZE), *back = tgl_test_fenced(NULL, SIZE);
    tgl_test_buffer(GL_ARRAY_BUFFER, SIZE, NULL);
    write_through_map(bytes, 0);
    bytes[5000]++;
    CHECK_SENDS_LITTLE(write_through_map(bytes, 0));
    bytes[900000]++;
    CHECK_SENDS_LITTLE(glBufferSubData(GL_ARRAY_BUFFER, 0, SIZE, bytes));
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, SIZE, back);
    CHECK_BYTES(back, bytes, SIZE);

    /* Once the driver has changed the buffer, the old bytes have to be sent again. */
    glClearBufferData(GL_ARRAY_BUFFER, GL_R8, GL_RED, GL_UNSIGNED_BYTE, NULL);
    glBufferSubData(GL_ARRAY_BUFFER, 0, SIZE, bytes);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, SIZE, memset(back, 0, SIZE));
    CHECK_BYTES(back, bytes, SIZE);
}

TGL_SCENARIO(traffic, a_coherent_map_sends_only_what_changed) {
    const GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    tgl_test_buffer(GL_ARRAY_BUFFER, 0, NULL);
    glBufferStorage(GL_ARRAY_BUFFER, SIZE, NULL, access);
    uint8_t *map = memcpy(glMapBufferRange(GL_ARRAY_BUFFER, 0, SIZE, access), tgl_test_noise(103, SIZE), SIZE);
    uint8_t back = 0;
    CHECK_SENDS_LITTLE(map[777777] = 42, glGetBufferSubData(GL_ARRAY_BUFFER, 777777, 1, &back));
    CHECK_EQ(back, 42);
}
