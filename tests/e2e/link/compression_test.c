/* What calls and read-backs cost in bytes across a slow link. */
#include <pthread.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/e2e/link/cutter.h"
#include "tests/support/scenario.h"

enum { ROUND_TRIP_MS = 5, SIDE = 256, IMAGE_SIZE = SIDE * SIDE * 4 };

/* Some 64 KB of calls, which do not compress by themselves, and a few that differ in each frame. */
static void draw_frame(const uint8_t *noise, int frame) {
    glClear(GL_COLOR_BUFFER_BIT);
    glLoadIdentity();
    glRotatef((float)frame, 0, 0, 1);
    glBegin(GL_POINTS);
    for (const uint8_t *at = noise; at < noise + 2000 * 5; at += 5) {
        glColor3ub(at[0], at[1], at[2]);
        glVertex2f((float)at[3] / 128 - 1, (float)at[4] / 128 - 1);
    }
    glEnd();
    glFlush();
}

/* Unlike glFinish, a read-back is sure to wait for the server. */
static uint64_t bytes_sent(void) {
    tgl_test_pixel(0, 0);
    return tgl_scenario_counters()->bytes_sent;
}

static void check_steady_frames(unsigned seed) {
    enum { FRAMES = 20 };
    const uint8_t *noise = tgl_test_noise(seed, 2000 * 5);
    draw_frame(noise, 0);
    const uint64_t before = bytes_sent();
    for (int frame = 1; frame <= FRAMES; frame++)
        draw_frame(noise, frame);
    CHECK_AT_MOST((bytes_sent() - before) / FRAMES, 512);
    OBSERVE_PICTURE();
}

TGL_SCENARIO(compression, a_repeated_frame_costs_little, .api = TGL_COMPAT, .round_trip_ms = ROUND_TRIP_MS) {
    check_steady_frames(1);
}

TGL_SCENARIO(compression, a_child_has_a_stream_of_its_own, .api = TGL_COMPAT, .round_trip_ms = ROUND_TRIP_MS,
             .telegl_only = true) {
    check_steady_frames(1);
    const pid_t child = fork();
    if (child == 0) {
        const struct tgl_test_context context = tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, NULL);
        tgl_test_context_bind(&context);
        check_steady_frames(1);
        exit(0);
    }
    int status;
    CHECK_EQ(waitpid(child, &status, 0), child);
    CHECK_EQ(status, 0);
    check_steady_frames(1);
}

/* Each round changes a little of a buffer's data, so that every block refers to earlier ones. */
static void *exchange_buffers(void *seed) {
    enum { SIZE = 16 << 10, ROUNDS = 60, CHANGED = 200 };
    const struct tgl_test_context context = tgl_test_context_create(TGL_CORE, TGL_NO_SURFACE, false, NULL);
    tgl_test_context_bind(&context);
    uint8_t *data = tgl_test_noise(*(unsigned *)seed, SIZE), back[SIZE];
    tgl_test_buffer(GL_ARRAY_BUFFER, SIZE, NULL);
    for (int round = 1; round <= ROUNDS; round++) {
        for (int i = 0; i < CHANGED; i++)
            data[round * CHANGED + i] ^= 0x55;
        glBufferSubData(GL_ARRAY_BUFFER, 0, SIZE, data);
        glFlush();
        if (round % 6 == 0) {
            glGetBufferSubData(GL_ARRAY_BUFFER, 0, SIZE, back);
            CHECK_BYTES(back, data, SIZE);
        }
    }
    tgl_test_context_unbind(&context);
    return NULL;
}

TGL_SCENARIO_APP(compression, threads, .no_context = true) {
    static unsigned seeds[] = {1, 2, 3, 4};
    pthread_t threads[TGL_COUNT(seeds)];
    for (size_t i = 0; i < TGL_COUNT(seeds); i++)
        CHECK_EQ(pthread_create(&threads[i], NULL, exchange_buffers, &seeds[i]), 0);
    for (size_t i = 0; i < TGL_COUNT(seeds); i++)
        pthread_join(threads[i], NULL);
}

Test(compression, threads_share_a_stream_that_outlasts_connections) {
    static struct tgl_cutter cutter;
    struct tgl_test_service link = tgl_test_slowlink_start(tgl_test_shared_server(), ROUND_TRIP_MS, 0);
    cutter = (struct tgl_cutter){.server = link.address, .most_bytes = 30000, .random = tgl_random_seeded(1)};
    const char *stats = tgl_test_scratch("stats.json");
    struct tgl_test_process app = tgl_test_app_run(tgl_cutter_start(&cutter), TGL_LIST("--stats", stats),
                                                   TGL_SCENARIO_COMMAND("compression/threads"), NULL);
    cr_assert_eq(app.status, 0, "%s", tgl_test_describe(&app));
    cr_assert_gt(cutter.connections, 5);
    cr_assert_leq(tgl_test_stats_read(stats).bytes_sent, 400 << 10); /* Of nearly 4 MB. */
    tgl_test_stop(&link.process);
}

#define CHECK_RECEIVES_AT_MOST(limit, ...)                                                                             \
    do {                                                                                                               \
        const uint64_t before = tgl_scenario_counters()->bytes_received;                                               \
        __VA_ARGS__;                                                                                                   \
        CHECK_AT_MOST(tgl_scenario_counters()->bytes_received - before, limit);                                        \
    } while (0)

TGL_SCENARIO(compression, pixels_come_back_small_and_exact, .round_trip_ms = ROUND_TRIP_MS) {
    /* Each channel differs a little from the pixel before, so only the filter makes this small. */
    static uint8_t back[IMAGE_SIZE];
    uint8_t *pixels = tgl_test_noise(1, IMAGE_SIZE);
    for (size_t i = 4; i < IMAGE_SIZE; i++)
        pixels[i] = (uint8_t)(pixels[i - 4] + pixels[i] % 4);
    const GLuint texture = tgl_test_texture(SIDE, SIDE, pixels);
    tgl_test_framebuffer(1);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    CHECK_RECEIVES_AT_MOST(IMAGE_SIZE * 2 / 5, glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, back));
    CHECK_BYTES(back, pixels, IMAGE_SIZE);

    memset(back, 0, sizeof back);
    glBindTexture(GL_TEXTURE_2D, texture);
    CHECK_RECEIVES_AT_MOST(IMAGE_SIZE * 2 / 5, glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, back));
    CHECK_BYTES(back, pixels, IMAGE_SIZE);
}

TGL_SCENARIO(compression, buffers_and_mappings_come_back_small_and_exact, .round_trip_ms = ROUND_TRIP_MS) {
    enum { WORDS = 3 << 18, SIZE = WORDS * 4, LITTLE = 8 << 10 };
    static uint32_t back[WORDS];
    const GLbitfield access = GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferStorage(GL_ARRAY_BUFFER, SIZE, back, access);
    const uint32_t *mapped = glMapBufferRange(GL_ARRAY_BUFFER, 0, SIZE, access), word = 0x12345678;
    CHECK_RECEIVES_AT_MOST(LITTLE, glClearBufferData(GL_ARRAY_BUFFER, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, &word),
                           glFinish());
    CHECK_RECEIVES_AT_MOST(LITTLE, glGetBufferSubData(GL_ARRAY_BUFFER, 0, SIZE, back));
    for (size_t i = 0; i < WORDS; i++)
        CHECK(mapped[i] == word && back[i] == word);
}
