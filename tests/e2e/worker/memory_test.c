/* What costs the worker memory, under a quota that leaves no room for waste. */
#include <sys/mman.h>

#include "tests/support/scenario.h"

enum { SIDE = 1024, BYTES = SIDE * SIDE * 4, QUOTA_TEXTURES = 16 };

static void run_under_quota(const char *name) {
    struct tgl_test_service server = tgl_test_server_start(TGL_LIST("--memory", "64MiB"));
    struct tgl_test_process app = tgl_test_app_run(server.address, NULL, TGL_SCENARIO_COMMAND(name), NULL);
    cr_assert_eq(app.status, 0, "%s", tgl_test_describe(&app));
    tgl_test_stop(&server.process);
}

#define UNDER_QUOTA(title)                                                                                             \
    Test(worker_memory, title) {                                                                                       \
        run_under_quota("worker_memory/" #title);                                                                      \
    }                                                                                                                  \
    TGL_SCENARIO_APP(worker_memory, title, .api = TGL_CORE)

UNDER_QUOTA(slots_are_no_part_of_the_quota) {
    uint8_t *texels = tgl_test_noise(1, BYTES);
    for (int i = 0; i < 6; i++) {
        const struct tgl_test_context context = tgl_test_context_create(TGL_CORE, TGL_PBUFFER, false, NULL);
        tgl_test_context_bind(&context);
        tgl_test_texture(SIDE, SIDE, NULL);
        for (int frame = 0; frame < 17; frame++) {
            texels[0]++;
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, texels);
            CHECK_ERROR(GL_NO_ERROR);
        }
    }
}

UNDER_QUOTA(deleted_textures_count_while_they_are_attached) {
    GLuint framebuffers[QUOTA_TEXTURES];
    glGenFramebuffers(QUOTA_TEXTURES, framebuffers);
    for (int i = 0; i < QUOTA_TEXTURES; i++) {
        const GLuint texture = tgl_test_texture(SIDE, SIDE, NULL);
        /* The surface counts too, so the last does not fit. */
        CHECK_ERROR(i < QUOTA_TEXTURES - 1 ? GL_NO_ERROR : GL_OUT_OF_MEMORY);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[i]);
        glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glDeleteTextures(1, &texture);
    }
    glDeleteFramebuffers(1, framebuffers);
    tgl_test_texture(SIDE, SIDE, NULL);
}

UNDER_QUOTA(a_valid_allocation_over_the_quota_is_reported_at_once) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    for (int i = 0; i < 3; i++) {
        CHECK_RAISES(GL_NO_ERROR, glBufferData(GL_ARRAY_BUFFER, BYTES, NULL, GL_STATIC_DRAW));
        CHECK_RAISES(GL_OUT_OF_MEMORY,
                     glBufferData(GL_ARRAY_BUFFER, 2L * QUOTA_TEXTURES * BYTES, NULL, GL_STATIC_DRAW));
    }
}

/* More than the most objects that the worker lets live at one time. */
UNDER_QUOTA(millions_of_buffers_may_come_and_go) {
    static GLuint names[1 << 12];
    for (int round = 0; round < 1075; round++) {
        glGenBuffers(TGL_COUNT(names), names);
        glDeleteBuffers(TGL_COUNT(names), names);
    }
}

TGL_SCENARIO(worker_memory, a_brick_is_taken_from_the_far_end_of_a_huge_volume) {
    enum { EDGE = 2048, FAR = 2000, BRICK = 3 };
    const size_t layer = (size_t)EDGE * EDGE;
    uint8_t *volume =
        mmap(NULL, EDGE * layer, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(volume != MAP_FAILED);
    const uint8_t *brick = tgl_test_noise(2, (size_t)BRICK * BRICK * BRICK);
    uint8_t back[BRICK * BRICK * BRICK];
    for (size_t i = 0; i < sizeof back; i++)
        volume[(FAR + i / BRICK / BRICK) * layer + (7 + i / BRICK % BRICK) * EDGE + 5 + i % BRICK] = brick[i];
    glPixelStorei(GL_UNPACK_ROW_LENGTH, EDGE);
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, EDGE);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, FAR);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 7);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 5);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, BRICK, BRICK, BRICK, 0, GL_RED, GL_UNSIGNED_BYTE, volume);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RED, GL_UNSIGNED_BYTE, back);
    CHECK_BYTES(back, brick, sizeof back);

    glPixelStorei(GL_PACK_ROW_LENGTH, EDGE);
    glPixelStorei(GL_PACK_IMAGE_HEIGHT, EDGE);
    glPixelStorei(GL_PACK_SKIP_IMAGES, 400);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RED, GL_UNSIGNED_BYTE, volume);
    for (size_t row = 0; row < (size_t)BRICK * BRICK; row++) {
        const uint8_t *place = volume + (400 + row / BRICK) * layer + row % BRICK * EDGE;
        CHECK_BYTES(place, brick + row * BRICK, BRICK);
        CHECK_EQ(place[BRICK], 0);
    }
}
