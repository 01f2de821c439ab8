/* What the app has set, it reads back without a wait. What the client cannot derive, it asks for once. */
#include <string.h>
#include <sys/mman.h>

#include "tests/e2e/programs/shaders.h"

static void observe_floats(GLenum pname) {
    GLfloat values[16] = {0};
    glGetFloatv(pname, values);
    for (size_t i = 0; i < TGL_COUNT(values); i++)
        OBSERVE("0x%x[%zu] is %.4f", pname, i, values[i] + 0.0);
}

TGL_SCENARIO(no_wait, for_fixed_function_state_and_matrices, .api = TGL_COMPAT) {
    static const GLenum pnames[] = {
        GL_MODELVIEW_MATRIX, GL_PROJECTION_MATRIX, GL_DEPTH_RANGE,       GL_LINE_WIDTH, GL_CURRENT_COLOR,
        GL_FOG_COLOR,        GL_POLYGON_MODE,      GL_STENCIL_BACK_FUNC, GL_TEXTURE_2D, GL_MODELVIEW_STACK_DEPTH};
    CHECK_ROUND_TRIPS(0, {
        glMatrixMode(GL_PROJECTION);
        glFrustum(-1, 2, -1, 3, 0.5, 40);
        glMatrixMode(GL_MODELVIEW);
        glPushMatrix();
        glRotatef(33, 1, 2, 3), glTranslated(1, 2, 3), glScalef(2, 3, 4), glRotatef(90, 0, 0, -1);
        glPushAttrib(GL_LINE_BIT | GL_TEXTURE_BIT);
        glLineWidth(3), glActiveTexture(GL_TEXTURE1), glEnable(GL_TEXTURE_2D), glDepthRange(0.25, 0.75);
        glColor3f(0.5F, 0, 1), glFogfv(GL_FOG_COLOR, (GLfloat[]){0, 0.5F, 1, 1}), glPolygonMode(GL_BACK, GL_LINE);
        glStencilFuncSeparate(GL_BACK, GL_EQUAL, 1, 1);
        for (int popped = 0; popped < 2; popped++) {
            for (size_t i = 0; i < TGL_COUNT(pnames); i++)
                observe_floats(pnames[i]);
            if (!popped)
                glPopAttrib(), glPopMatrix();
        }
        CHECK_ERROR(GL_NO_ERROR);
    });
}

TGL_SCENARIO(no_wait, for_whether_a_name_is_an_object) {
    const GLuint framebuffer = tgl_test_framebuffer(1);
    GLuint reserved;
    CHECK_ROUND_TRIPS(0, {
        const GLuint texture = tgl_test_texture(1, 1, NULL), buffer = tgl_test_buffer(GL_ARRAY_BUFFER, 4, NULL);
        glGenTextures(1, &reserved);
        CHECK(glIsTexture(texture) && glIsBuffer(buffer) && !glIsTexture(reserved) && !glIsTexture(UNKNOWN_NAME));
        CHECK(glIsVertexArray(tgl_test_vertex_array()) && glIsFramebuffer(framebuffer));
        glDeleteTextures(1, &texture);
        CHECK(!glIsTexture(texture));
    });
}

static void set_and_read_choices(void) {
    GLint filter = 0;
    tgl_test_texture(4, 4, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, &filter);
    CHECK_EQ(filter, GL_LINEAR);
    tgl_test_framebuffer(2);
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    glDrawBuffer(GL_NONE);
    glStencilFunc(GL_ALWAYS, 300, ~0U);
    CHECK_EQ(tgl_test_integer(GL_READ_BUFFER), GL_COLOR_ATTACHMENT1);
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER), GL_NONE);
    OBSERVE("%d of %d", tgl_test_integer(GL_STENCIL_REF), tgl_test_integer(GL_STENCIL_VALUE_MASK));
}

TGL_SCENARIO(no_wait, for_what_the_driver_has_said_of_the_same_calls_before) {
    set_and_read_choices();
    CHECK_ROUND_TRIPS(0, set_and_read_choices(), set_and_read_choices());
}

TGL_SCENARIO(no_wait, for_an_unusual_call_that_the_driver_has_judged_once) {
    tgl_test_vertex_array();
    tgl_test_buffer(GL_ARRAY_BUFFER, 64, NULL);
    for (int time = 0; time < 2; time++) {
        CHECK_ROUND_TRIPS(!time, glVertexAttribPointer(1, 4, GL_INT_2_10_10_10_REV, GL_TRUE, 0, NULL));
        CHECK_ROUND_TRIPS(!time, glVertexAttribPointer(1, 3, GL_INT_2_10_10_10_REV, GL_TRUE, 0, NULL));
        CHECK_ERROR(GL_INVALID_OPERATION);
        GLint size = 0;
        glGetVertexAttribiv(1, GL_VERTEX_ATTRIB_ARRAY_SIZE, &size);
        CHECK_EQ(size, 4);
    }
}

TGL_SCENARIO(no_wait, for_lookups_in_a_separable_program) {
    const GLuint program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, (const char *[]){SHOW_UNIFORM});
    const GLint location = glGetUniformLocation(program, "tint");
    CHECK_ROUND_TRIPS(0, CHECK(location >= 0 && glGetUniformLocation(program, "tint") == location));
}

/* Only the brick's own pages can be read or written. */
TGL_SCENARIO(traffic, a_brick_of_a_huge_volume_costs_its_own_bytes) {
    enum { SIDE = 4, ROW = 1 << 17, SKIPPED = 1100 };
    const size_t layer = (size_t)ROW * 32, size = (SKIPPED + SIDE) * layer;
    uint8_t *volume = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(volume != MAP_FAILED);
    for (size_t row = 0; row < (size_t)SIDE * SIDE; row++) {
        uint8_t *start = volume + (SKIPPED + row / SIDE) * layer + row % SIDE * ROW;
        CHECK(!mprotect(start, 4096, PROT_READ | PROT_WRITE));
        memset(start, 1 + (int)row, SIDE);
    }
    glPixelStorei(GL_UNPACK_ROW_LENGTH, ROW), glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 32),
        glPixelStorei(GL_UNPACK_SKIP_IMAGES, SKIPPED);
    const uint64_t before = tgl_scenario_bytes_sent();
    glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, SIDE, SIDE, SIDE, 0, GL_RED, GL_UNSIGNED_BYTE, volume);
    CHECK_AT_MOST(tgl_scenario_bytes_sent() - before, 1024);
    uint8_t *brick = tgl_test_fenced(NULL, (size_t)SIDE * SIDE * SIDE);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RED, GL_UNSIGNED_BYTE, brick);
    CHECK(brick[0] == 1 && brick[SIDE * SIDE * SIDE - 1] == SIDE * SIDE);
}

TGL_SCENARIO(traffic, a_compressed_block_of_a_large_image_costs_its_own_bytes) {
    enum { BLOCK = 8, BLOCKS = 256, SIDE = 4 * BLOCKS };
    const uint8_t *image = tgl_test_noise(3, (size_t)BLOCK * BLOCKS * BLOCKS);
    const GLint modes[][2] = {{GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4},    {GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4},
                              {GL_UNPACK_COMPRESSED_BLOCK_SIZE, BLOCK}, {GL_UNPACK_ROW_LENGTH, SIDE},
                              {GL_UNPACK_SKIP_ROWS, SIDE - 8},          {GL_UNPACK_SKIP_PIXELS, 4}};
    for (size_t i = 0; i < TGL_COUNT(modes); i++)
        glPixelStorei((GLenum)modes[i][0], modes[i][1]);
    const uint64_t before = tgl_scenario_bytes_sent();
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 8, 0, 2 * BLOCK, image);
    CHECK_AT_MOST(tgl_scenario_bytes_sent() - before, 1024);
    uint8_t *blocks = tgl_test_fenced(NULL, (size_t)2 * BLOCK);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, blocks);
    CHECK_BYTES(blocks + BLOCK, image + (size_t)((BLOCKS - 1) * BLOCKS + 1) * BLOCK, BLOCK);
}

TGL_SCENARIO(readback, a_pixel_store_mode_is_no_capability) {
    CHECK_RAISES(GL_INVALID_ENUM, glEnablei(GL_PACK_ALIGNMENT, 0));
    tgl_test_clear(GREEN);
    CHECK_PIXEL(0, 0, GREEN);
}
