/* The client remembers what the driver said of framebuffers and their images. */
#include "tests/e2e/link/rig.h"
#include "tests/e2e/programs/shaders.h"
#include "tests/support/random.h"

#include <unistd.h>

enum { STEPS = 12000, OBJECTS = 3 };

static GLint level_parameter(GLint level, GLenum name) {
    GLint value = -7;
    glGetTexLevelParameteriv(GL_TEXTURE_2D, level, name, &value);
    return value;
}

static GLint renderbuffer_parameter(GLenum name) {
    GLint value = -7;
    glGetRenderbufferParameteriv(GL_RENDERBUFFER, name, &value);
    return value;
}

static GLint attachment_parameter(GLenum attachment, GLenum name) {
    GLint value = -7;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, attachment, name, &value);
    return value;
}

/* As toolkits do: new objects in each frame, and questions about them. */
static void draw_frame(void) {
    CHECK_EQ(attachment_parameter(GL_BACK_LEFT, GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE), 8);
    const GLuint framebuffer = tgl_test_framebuffer(1), renderbuffer = tgl_test_integer(GL_RENDERBUFFER_BINDING);
    CHECK_EQ(renderbuffer_parameter(GL_RENDERBUFFER_ALPHA_SIZE), 8);
    const GLuint texture = tgl_test_texture(8, 8, NULL);
    CHECK_EQ(level_parameter(0, GL_TEXTURE_WIDTH), 8);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteRenderbuffers(1, &renderbuffer);
    glDeleteTextures(1, &texture);
}

TGL_SCENARIO(no_wait, for_the_status_of_framebuffers_like_earlier_ones, .surface = TGL_GLX_WINDOW) {
    draw_frame();
    CHECK_ROUND_TRIPS(0, draw_frame(), draw_frame());
}

static void define_faces(GLsizei side) {
    for (GLenum face = GL_TEXTURE_CUBE_MAP_POSITIVE_X; face <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z; face++)
        glTexImage2D(face, 0, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

/* A new cube map and depth buffer, with the status of so many faces. */
static void check_faces(GLsizei side, unsigned faces) {
    GLuint cube, depth;
    glGenTextures(1, &cube);
    glBindTexture(GL_TEXTURE_CUBE_MAP, cube);
    define_faces(side);
    glGenRenderbuffers(1, &depth);
    glBindRenderbuffer(GL_RENDERBUFFER, depth);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH24_STENCIL8, side, side);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER, depth);
    for (unsigned face = 0; face < faces; face++) {
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, cube, 0);
        OBSERVE("side %d, face %u: 0x%x", side, face, glCheckFramebufferStatus(GL_FRAMEBUFFER));
    }
}

TGL_SCENARIO(no_wait, for_the_status_of_a_framebuffer_in_another_size) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    check_faces(64, 1);
    CHECK_ROUND_TRIPS(0, check_faces(32, 6), check_faces(17, 6));
    check_faces(0, 1);
    check_faces(tgl_test_integer(GL_MAX_CUBE_MAP_TEXTURE_SIZE) * 2, 1);
    CHECK_ERROR(GL_INVALID_VALUE);
}

TGL_SCENARIO(state_mirror, takes_no_face_for_defined_after_refused_mipmaps) {
    GLuint framebuffer, cubes[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenTextures(2, cubes);
    for (int is_whole = 0; is_whole < 2; is_whole++) {
        glBindTexture(GL_TEXTURE_CUBE_MAP, cubes[is_whole]);
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        if (is_whole)
            define_faces(8);
        CHECK_RAISES(is_whole ? GL_NO_ERROR : GL_INVALID_OPERATION, glGenerateMipmap(GL_TEXTURE_CUBE_MAP));
        for (GLenum face = GL_TEXTURE_CUBE_MAP_POSITIVE_X; face <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z; face++) {
            glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, face, cubes[is_whole], 0);
            OBSERVE("face 0x%x: 0x%x", face, glCheckFramebufferStatus(GL_FRAMEBUFFER));
        }
    }
}

TGL_SCENARIO_APP(no_wait, app_that_outgrows_the_quota) {
    GLuint framebuffer, renderbuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (GLsizei side = 16; side <= 1024; side *= 8) {
        glGenRenderbuffers(1, &renderbuffer);
        glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, side, side);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
        if (side == 16)
            CHECK_ERROR(GL_NO_ERROR); /* The client reckons with sizes once a glGetError has crossed a slow link. */
        CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER),
                 side < 1024 ? GL_FRAMEBUFFER_COMPLETE : GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
        CHECK_ERROR(side < 1024 ? GL_NO_ERROR : GL_OUT_OF_MEMORY);
    }
}

TGL_SCENARIO_APP(no_wait, app_that_holds_most_of_the_quota) {
    tgl_test_buffer(GL_ARRAY_BUFFER, 62 << 20, NULL);
    CHECK_ERROR(GL_NO_ERROR);
    fputs("holding\n", stderr);
    sleep(TGL_TEST_PATIENCE_S);
}

Test(no_wait, takes_no_image_for_complete_that_another_session_leaves_no_room_for) {
    const char *server = tgl_test_server_start(TGL_LIST("--memory", "64MiB")).address;
    struct tgl_test_process holder =
        tgl_test_app_start(server, NULL, TGL_SCENARIO_COMMAND("no_wait/app_that_holds_most_of_the_quota"), NULL);
    cr_assert(tgl_test_await(&holder, "holding", TGL_TEST_PATIENCE_S), "%s", tgl_test_describe(&holder));
    const char *link = tgl_test_slowlink_start(server, 4, 0).address;
    struct tgl_test_process run =
        tgl_test_app_run(link, NULL, TGL_SCENARIO_COMMAND("no_wait/app_that_outgrows_the_quota"), NULL);
    TGL_ASSERT_STATUS(run, 0);
}

static struct tgl_random numbers;
static GLuint textures[OBJECTS], renderbuffers[OBJECTS], framebuffers[OBJECTS];

#define PICK(array) TGL_RANDOM_PICK(&numbers, array)
#define ONE_OF(...) PICK(((const GLenum[]){__VA_ARGS__}))
#define ATTACHMENT()                                                                                                   \
    ONE_OF(GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT, GL_DEPTH_STENCIL_ATTACHMENT)

static void replace(GLuint *name, PFNGLGENBUFFERSPROC make, PFNGLDELETEBUFFERSPROC delete, PFNGLBINDBUFFERPROC bind,
                    GLenum target) {
    delete (1, name);
    make(1, name);
    bind(target, *name);
}

static void change_rarely(void) {
    switch (tgl_random_below(&numbers, 7)) {
    case 0: glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, -1, 4, 0, GL_RGBA, GL_FLOAT, NULL); break;
    case 1: glFramebufferTexture2D(GL_FRAMEBUFFER, ATTACHMENT(), GL_TEXTURE_RECTANGLE, PICK(textures), 0); break;
    case 2: glNamedRenderbufferStorage(PICK(renderbuffers), GL_STENCIL_INDEX8, 2, 2); break;
    case 3: glNamedFramebufferTexture(PICK(framebuffers), ATTACHMENT(), PICK(textures), 0); break;
    case 4: glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, 8, "12345678"); break;
    case 5: glFramebufferTexture(GL_FRAMEBUFFER, ATTACHMENT(), PICK(textures), ONE_OF(0, 1)); break;
    default: glGenerateMipmap(GL_TEXTURE_2D); break;
    }
}

/* There are few choices, so that the same attachments come about again and again. */
static void change(void) {
    const GLenum format = ONE_OF(GL_RGBA8, GL_DEPTH24_STENCIL8);
    switch (tgl_random_below(&numbers, 12)) {
    case 0: replace(&PICK(textures), glGenTextures, glDeleteTextures, glBindTexture, GL_TEXTURE_2D); break;
    case 1:
        replace(&PICK(renderbuffers), glGenRenderbuffers, glDeleteRenderbuffers, glBindRenderbuffer, GL_RENDERBUFFER);
        break;
    case 2:
        replace(&PICK(framebuffers), glGenFramebuffers, glDeleteFramebuffers, glBindFramebuffer, GL_FRAMEBUFFER);
        break;
    case 3: glBindTexture(GL_TEXTURE_2D, PICK(textures)), glBindFramebuffer(GL_FRAMEBUFFER, PICK(framebuffers)); break;
    case 4:
    case 5:
        glTexImage2D(GL_TEXTURE_2D, 0, format, ONE_OF(0, 4, 4), 4, 0, format == GL_RGBA8 ? GL_RGBA : GL_DEPTH_STENCIL,
                     format == GL_RGBA8 ? GL_FLOAT : GL_UNSIGNED_INT_24_8, NULL);
        break;
    case 6:
    case 7: glRenderbufferStorageMultisample(GL_RENDERBUFFER, ONE_OF(0, 0, 4), format, 4, 4); break;
    case 8:
    case 9: glFramebufferTexture2D(GL_FRAMEBUFFER, ATTACHMENT(), GL_TEXTURE_2D, PICK(textures), 0); break;
    default: glFramebufferRenderbuffer(GL_FRAMEBUFFER, ATTACHMENT(), GL_RENDERBUFFER, PICK(renderbuffers)); break;
    }
}

static GLint ask(void) {
    switch (tgl_random_below(&numbers, 6)) {
    case 0: return level_parameter(0, ONE_OF(GL_TEXTURE_WIDTH, GL_TEXTURE_INTERNAL_FORMAT));
    case 1: return renderbuffer_parameter(ONE_OF(GL_RENDERBUFFER_SAMPLES, GL_RENDERBUFFER_INTERNAL_FORMAT));
    case 2: return attachment_parameter(GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
    default: return (GLint)glCheckFramebufferStatus(GL_FRAMEBUFFER);
    }
}

TGL_SCENARIO(state_mirror, equals_the_driver_on_the_status_of_framebuffers) {
    numbers = tgl_random_seeded(4);
    for (int i = 0; i < OBJECTS; i++) {
        replace(&textures[i], glGenTextures, glDeleteTextures, glBindTexture, GL_TEXTURE_2D);
        replace(&renderbuffers[i], glGenRenderbuffers, glDeleteRenderbuffers, glBindRenderbuffer, GL_RENDERBUFFER);
        replace(&framebuffers[i], glGenFramebuffers, glDeleteFramebuffers, glBindFramebuffer, GL_FRAMEBUFFER);
    }
    for (int step = 0; step < STEPS; step++) {
        (tgl_random_below(&numbers, 25) ? change : change_rarely)();
        OBSERVE("step %d: 0x%x", step, ask());
        if (step % 16 == 15)
            OBSERVE("error 0x%x", glGetError());
    }
}

/* Sizes that are refused or that make a framebuffer incomplete come among others, with no wait in between. */
static void vary_sizes(void) {
    numbers = tgl_random_seeded(5);
    const GLsizei sides[] = {0, 1, 3, 4, 4, 4, 8, 8, 8, 8, 9, -1, 1 << 20};
    replace(&framebuffers[0], glGenFramebuffers, glDeleteFramebuffers, glBindFramebuffer, GL_FRAMEBUFFER);
    for (int step = 0; step < STEPS / 4; step++) {
        const GLsizei side = PICK(sides);
        const bool is_cube = tgl_random_below(&numbers, 2);
        const GLenum target = is_cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + tgl_random_below(&numbers, 6) : GL_TEXTURE_2D;
        replace(&textures[0], glGenTextures, glDeleteTextures, glBindTexture, is_cube ? GL_TEXTURE_CUBE_MAP : target);
        if (is_cube)
            define_faces(side);
        if (!is_cube || !tgl_random_below(&numbers, 4))
            glTexImage2D(target, 0, GL_RGBA8, PICK(sides), side, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0,
                               ONE_OF(target, target, target, GL_TEXTURE_CUBE_MAP), textures[0], 0);
        replace(&renderbuffers[0], glGenRenderbuffers, glDeleteRenderbuffers, glBindRenderbuffer, GL_RENDERBUFFER);
        glRenderbufferStorage(GL_RENDERBUFFER, ONE_OF(GL_RGBA8, GL_DEPTH24_STENCIL8), PICK(sides), side);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, ONE_OF(GL_DEPTH_ATTACHMENT, GL_DEPTH_STENCIL_ATTACHMENT),
                                  GL_RENDERBUFFER, renderbuffers[0]);
        if (tgl_random_below(&numbers, 2))
            glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH24_STENCIL8, ONE_OF(side, PICK(sides)), side);
        OBSERVE("step %d: 0x%x", step, glCheckFramebufferStatus(GL_FRAMEBUFFER));
        OBSERVE("error 0x%x", glGetError());
        replace(&framebuffers[0], glGenFramebuffers, glDeleteFramebuffers, glBindFramebuffer, GL_FRAMEBUFFER);
    }
}

TGL_SCENARIO(state_mirror, equals_the_driver_on_the_status_of_framebuffers_of_any_size) {
    vary_sizes();
}

TGL_SCENARIO(state_mirror, equals_the_driver_on_the_status_of_framebuffers_of_any_size_in_gles, .api = TGL_ES2) {
    vary_sizes();
}
