/* What need not cross a slow link, or not when the app asks: read-backs, animated vertices, and known answers. */
#include "tests/support/scenario.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#define DISTANT .round_trip_ms = 30
enum { PICTURE_BYTES = 4 * TGL_TEST_SIZE * TGL_TEST_SIZE, RING = 3, FLOATS = 1 << 14 };

static void read_frame_into(GLuint buffer, int frame) {
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    glClearColor((float)frame / 255, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

static int last_red_in(GLuint buffer) {
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    const uint8_t *pixels = glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, PICTURE_BYTES, GL_MAP_READ_BIT);
    CHECK(pixels);
    const int red = pixels[PICTURE_BYTES - 4];
    glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
    return red;
}

static void make_ring(GLuint ring[RING]) {
    glGenBuffers(RING, ring);
    for (int i = 0; i < RING; i++) {
        glBindBuffer(GL_PIXEL_PACK_BUFFER, ring[i]);
        glBufferData(GL_PIXEL_PACK_BUFFER, PICTURE_BYTES, NULL, GL_STREAM_READ);
    }
}

/* The worker pushes between messages, so what was asked for before the first wait has come by the end of the third. */
static void let_pushes_arrive(void) {
    for (int i = 0; i < 3; i++)
        glFinish();
}

static void read_through_a_ring(void) {
    GLuint ring[RING];
    make_ring(ring);
    for (int frame = 0; frame < 2 * RING; frame++) {
        read_frame_into(ring[frame % RING], frame);
        if (frame >= 2)
            CHECK_ROUND_TRIPS(0, CHECK_EQ(last_red_in(ring[(frame - 2) % RING]), frame - 2));
        let_pushes_arrive();
    }
}

TGL_SCENARIO(thrift, a_pack_buffer_is_there_two_frames_later, DISTANT) {
    read_through_a_ring();
}

TGL_SCENARIO(thrift, a_pack_buffer_is_there_two_frames_later_in_gles, DISTANT, .api = TGL_ES2) {
    read_through_a_ring();
}

TGL_SCENARIO(thrift, a_pack_buffer_that_changes_afterwards_is_read_anew, DISTANT) {
    GLuint ring[RING];
    make_ring(ring);
    for (int i = 0; i < RING; i++)
        read_frame_into(ring[i], 10 + i);
    let_pushes_arrive();
    glBindBuffer(GL_COPY_READ_BUFFER, ring[2]);
    glBindBuffer(GL_COPY_WRITE_BUFFER, ring[0]);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, PICTURE_BYTES);
    CHECK_EQ(last_red_in(ring[0]), 12);
    glBindBuffer(GL_COPY_WRITE_BUFFER, ring[1]);
    glBufferSubData(GL_COPY_WRITE_BUFFER, PICTURE_BYTES - 4, 1, &(uint8_t){77});
    CHECK_EQ(last_red_in(ring[1]), 77);
    uint8_t red = 0;
    CHECK_ROUND_TRIPS(0, glGetBufferSubData(GL_COPY_READ_BUFFER, 4, 1, &red));
    CHECK_EQ(red, 12);

    /* The worker's own binding leaves the app's as it was. */
    read_frame_into(ring[0], 20);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    let_pushes_arrive();
    CHECK_PIXEL(0, 0, 0x140000ffU);
    read_frame_into(ring[1], 21);
    glFlush();
    glDeleteBuffers(1, &ring[1]);
    CHECK_EQ(last_red_in(ring[0]), 20);
}

TGL_SCENARIO(thrift, only_what_was_written_to_a_pack_buffer_is_sent_ahead, DISTANT) {
    enum { LARGE = 4 << 20 };
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    glBufferData(GL_PIXEL_PACK_BUFFER, LARGE, NULL, GL_STREAM_READ);
    glBufferSubData(GL_PIXEL_PACK_BUFFER, LARGE / 2, LARGE / 16, tgl_test_noise(1, LARGE / 16));
    const uint64_t before = tgl_scenario_counters()->bytes_received;
    for (int frame = 0; frame < 2; frame++) {
        read_frame_into(buffer, frame);
        let_pushes_arrive();
        CHECK_ROUND_TRIPS(0, CHECK_EQ(last_red_in(buffer), frame));
    }
    CHECK_AT_MOST(tgl_scenario_counters()->bytes_received - before, 4 * PICTURE_BYTES);
}

struct first_row {
    struct tgl_test_context context;
    GLuint buffer;
};

static void *read_first_row(void *argument) {
    const struct first_row *job = argument;
    tgl_test_context_bind(&job->context);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, job->buffer);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(0, 0, TGL_TEST_SIZE, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    let_pushes_arrive();
    tgl_test_context_unbind(&job->context);
    return NULL;
}

TGL_SCENARIO(thrift, two_threads_fill_one_pack_buffer, DISTANT) {
    enum { ROW_BYTES = 4 * TGL_TEST_SIZE };
    struct first_row job = {.context = tgl_test_context_create(TGL_CORE, TGL_PBUFFER, false, &tgl_scenario_context)};
    glGenBuffers(1, &job.buffer);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, job.buffer);
    glBufferData(GL_PIXEL_PACK_BUFFER, PICTURE_BYTES, NULL, GL_STREAM_READ);
    glFinish();
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(0, 1, TGL_TEST_SIZE, TGL_TEST_SIZE - 1, GL_RGBA, GL_UNSIGNED_BYTE, (void *)ROW_BYTES);
    pthread_t thread;
    CHECK(!pthread_create(&thread, NULL, read_first_row, &job) && !pthread_join(thread, NULL));
    glFinish();
    CHECK_EQ(last_red_in(job.buffer), 255);
}

/* Noise that does not compress, and a little of it moving in every frame. */
static void animate(float *vertices, int frame) {
    static const uint8_t *noise;
    noise = noise ? noise : tgl_test_noise(1, sizeof(uint32_t) * FLOATS);
    memcpy(vertices, noise, sizeof(uint32_t) * FLOATS);
    for (size_t i = 0; i < FLOATS; i++)
        ((uint8_t *)vertices)[i * sizeof *vertices] ^= (uint8_t)(frame * (1 + i % 5));
}

static void upload_by_data(const float *vertices) {
    glBufferData(GL_ARRAY_BUFFER, sizeof(float) * FLOATS, vertices, GL_STREAM_DRAW);
}

static void upload_by_update(const float *vertices) {
    glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof(float) * FLOATS, vertices);
}

static void upload_by_mapping(const float *vertices) {
    memcpy(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), vertices, sizeof(float) * FLOATS);
    glUnmapBuffer(GL_ARRAY_BUFFER);
}

TGL_SCENARIO(thrift, animated_vertices_travel_as_differences, DISTANT) {
    void (*const ways[])(const float *) = {upload_by_data, upload_by_update, upload_by_mapping};
    static float vertices[FLOATS], servers[FLOATS];
    tgl_test_buffer(GL_ARRAY_BUFFER, sizeof vertices, NULL);
    tgl_test_buffer(GL_COPY_WRITE_BUFFER, sizeof vertices, NULL);
    int frame = 0;
    for (size_t way = 0; way < TGL_COUNT(ways); way++) {
        animate(vertices, ++frame);
        ways[way](vertices);
        const uint64_t before = tgl_scenario_bytes_sent();
        for (int i = 0; i < 4; i++) {
            animate(vertices, ++frame);
            ways[way](vertices);
        }
        CHECK_AT_MOST(tgl_scenario_bytes_sent() - before, sizeof vertices / 8);
        /* Only the server has the copy. */
        glCopyBufferSubData(GL_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, sizeof vertices);
        glGetBufferSubData(GL_COPY_WRITE_BUFFER, 0, sizeof servers, servers);
        CHECK_BYTES(servers, vertices, sizeof vertices);
    }
}

TGL_SCENARIO(thrift, many_small_arrays_do_not_displace_animated_vertices, DISTANT, .api = TGL_COMPAT) {
    static float vertices[FLOATS];
    uint64_t before = 0;
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnable(GL_RASTERIZER_DISCARD);
    for (int frame = 1; frame <= 5; frame++) {
        animate(vertices, frame);
        glVertexPointer(4, GL_FLOAT, 0, vertices);
        glDrawArrays(GL_POINTS, 0, FLOATS / 4);
        for (int i = 0; i < 70; i++) {
            const GLshort points[70][2] = {{(GLshort)i, (GLshort)frame}};
            glVertexPointer(2, GL_SHORT, 0, points);
            glDrawArrays(GL_POINTS, 0, i + 1);
        }
        if (frame == 1)
            before = tgl_scenario_bytes_sent();
    }
    CHECK_AT_MOST(tgl_scenario_bytes_sent() - before, sizeof vertices / 4);
}

enum { POINTS = FLOATS / 4 };
static struct {
    float position[2];
    _Atomic uint32_t colour, unused;
} points[POINTS];
static atomic_bool stops_scribbling;

static void *scribble(TGL_UNUSED void *unused) {
    while (!stops_scribbling)
        points[POINTS / 2].colour++;
    return NULL;
}

TGL_SCENARIO(thrift, another_thread_may_write_the_vertices_that_a_draw_skips, DISTANT, .api = TGL_COMPAT) {
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glVertexPointer(2, GL_FLOAT, sizeof *points, points->position);
    glColorPointer(4, GL_UNSIGNED_BYTE, sizeof *points, (const void *)&points->colour);
    glPointSize(8);
    pthread_t thread;
    CHECK(!pthread_create(&thread, NULL, scribble, NULL));
    for (int frame = 1; frame <= 600; frame++) {
        points[0].colour = (uint32_t)frame;
        glDrawElements(GL_POINTS, 2, GL_UNSIGNED_SHORT, (const GLushort[]){0, POINTS - 1});
    }
    stops_scribbling = true;
    pthread_join(thread, NULL);
    points[0].colour = 0;
    points[POINTS / 2].colour = UINT32_MAX;
    glDrawElements(GL_POINTS, 3, GL_UNSIGNED_SHORT, (const GLushort[]){0, POINTS - 1, POINTS / 2});
    CHECK_PIXEL(TGL_TEST_SIZE / 2, TGL_TEST_SIZE / 2, UINT32_MAX);
}

static GLint proxy_width(void) {
    GLint width = -1;
    glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    return width;
}

static GLint try_proxy(GLsizei width) {
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, width, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    return proxy_width();
}

TGL_SCENARIO(thrift, a_proxy_is_tried_once_for_each_size, .api = TGL_COMPAT) {
    const GLint too_wide = 2 * tgl_test_integer(GL_MAX_TEXTURE_SIZE);
    for (int round = 0; round < 2; round++)
        CHECK_ROUND_TRIPS(round ? 0 : 2, CHECK_EQ(try_proxy(8), 8); CHECK_EQ(try_proxy(too_wide), 0));
    glNewList(1, GL_COMPILE);
    CHECK_EQ(try_proxy(8), 8);
    glEndList();
    glTexStorage2D(GL_PROXY_TEXTURE_2D, 1, GL_RGBA8, 16, 16);
    CHECK_EQ(proxy_width(), 16);
    glCallList(1);
    CHECK_EQ(proxy_width(), 16);
}

TGL_SCENARIO(thrift, a_remembered_answer_leaves_the_driver_as_asking_would, .api = TGL_COMPAT) {
    glClearColor(7, 0, 0, 0);
    for (int round = 0; round < 2; round++) {
        tgl_test_framebuffer(1);
        CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
        GLfloat colour[4];
        glGetFloatv(GL_COLOR_CLEAR_VALUE, colour);
        CHECK_NEAR(colour[0], 1);
    }
}

enum { CHECKED_FRAMEBUFFERS = 20 };

TGL_SCENARIO(thrift, sample_counts_and_precisions_come_with_the_context) {
    const GLenum formats[] = {GL_RGBA8, GL_RG16F, GL_R32UI, GL_DEPTH24_STENCIL8, GL_SRGB8_ALPHA8};
    for (size_t i = 0; i < TGL_COUNT(formats); i++) {
        GLint values[] = {-1, -1, -1, -1, -1, -1, -1, -1};
        CHECK_ROUND_TRIPS(0, glGetInternalformativ(GL_RENDERBUFFER, formats[i], GL_NUM_SAMPLE_COUNTS, 2, values);
                          glGetInternalformativ(GL_RENDERBUFFER, formats[i], GL_SAMPLES, 3, values + 2);
                          glGetShaderPrecisionFormat(GL_FRAGMENT_SHADER, GL_LOW_FLOAT + i, values + 5, values + 7));
        OBSERVE_BYTES(values, sizeof values);
    }
    GLint value;
    CHECK_RAISES(GL_INVALID_VALUE, glGetInternalformativ(GL_RENDERBUFFER, GL_RGBA8, GL_SAMPLES, -1, &value));
}

TGL_SCENARIO_APP(thrift, checks_framebuffers) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    /* Each is too flat to count as like the others. */
    for (int width = 0; width < CHECKED_FRAMEBUFFERS; width++) {
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, tgl_test_texture(width, 1, NULL),
                               0);
        CHECK_ERROR(GL_NO_ERROR);
        CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER),
                 width ? GL_FRAMEBUFFER_COMPLETE : GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    }
}

static uint64_t waits_of_a_start(const char *const *settings) {
    const char *path = tgl_test_scratch("stats.json");
    const struct tgl_test_process app = tgl_test_app_run(tgl_test_shared_server(), TGL_LIST("--stats", path),
                                                         TGL_SCENARIO_COMMAND("thrift/checks_framebuffers"), settings);
    cr_assert_eq(app.status, 0);
    const struct tgl_test_stats stats = tgl_test_stats_read(path);
    cr_assert_gt(stats.calls, 0, "TeleGL did not answer");
    return tgl_test_stats_round_trips(&stats, "glCheckFramebufferStatus");
}

Test(thrift, a_second_start_has_the_drivers_answers_from_disk) {
    cr_assert_geq(waits_of_a_start(NULL), CHECKED_FRAMEBUFFERS);
    cr_assert_eq(waits_of_a_start(NULL), 0);
    cr_assert_geq(waits_of_a_start(TGL_LIST("TELEGL_ANSWER_CACHE=off")), CHECKED_FRAMEBUFFERS);

    /* A damaged entry costs the waits, and is then made anew. */
    const struct tgl_test_process damage =
        tgl_test_run(TGL_LIST("sh", "-c", "truncate -s -3 \"$0\"/*", tgl_test_scratch("cache/telegl/answers")), NULL,
                     TGL_TEST_PATIENCE_S);
    cr_assert_eq(damage.status, 0);
    cr_assert_geq(waits_of_a_start(NULL), CHECKED_FRAMEBUFFERS);
    cr_assert_eq(waits_of_a_start(NULL), 0);
}
