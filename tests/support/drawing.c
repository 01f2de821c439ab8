#include "tests/support/drawing.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/support/process.h"
#include "tests/support/random.h"

GLuint tgl_test_shader(GLenum stage, const char *source) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    GLint compiled = GL_FALSE;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (!compiled) {
        char log[1024] = "";
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
        tgl_check_fail(TGL_HERE, "%s\ndoes not compile: %s", source, log);
    }
    return shader;
}

GLuint tgl_test_program(const char *vertex, const char *fragment) {
    const GLuint program = glCreateProgram();
    if (vertex)
        glAttachShader(program, tgl_test_shader(GL_VERTEX_SHADER, vertex));
    if (fragment)
        glAttachShader(program, tgl_test_shader(GL_FRAGMENT_SHADER, fragment));
    return program;
}

GLuint tgl_test_link_and_use(GLuint program) {
    glLinkProgram(program);
    CHECK_THAT(tgl_test_program_integer(program, GL_LINK_STATUS) == GL_TRUE, "the link failed: %s",
               tgl_test_program_log(program));
    glUseProgram(program);
    return program;
}

GLint tgl_test_program_integer(GLuint program, GLenum name) {
    GLint values[3] = {INT32_MIN};
    glGetProgramiv(program, name, values);
    return values[0];
}

const char *tgl_test_program_log(GLuint program) {
    char log[4096] = "";
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return tgl_test_format("%s", log);
}

GLuint tgl_test_buffer(GLenum target, size_t size, const void *data) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_DYNAMIC_DRAW);
    return buffer;
}

GLuint tgl_test_vertex_array(void) {
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    return array;
}

GLuint tgl_test_texture(int width, int height, const void *rgba) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    return texture;
}

GLuint tgl_test_framebuffer(int attachments) {
    GLenum targets[8];
    CHECK_AT_MOST(attachments, TGL_COUNT(targets));
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (int i = 0; i < attachments; i++) {
        GLuint storage;
        glGenRenderbuffers(1, &storage);
        glBindRenderbuffer(GL_RENDERBUFFER, storage);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, TGL_TEST_SIZE, TGL_TEST_SIZE);
        targets[i] = GL_COLOR_ATTACHMENT0 + i;
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, targets[i], GL_RENDERBUFFER, storage);
    }
    glDrawBuffers(attachments, targets);
    glViewport(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE);
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    return framebuffer;
}

static float channel(uint32_t colour, int shift) {
    return (float)(colour >> shift & 0xff) / 255;
}

void tgl_test_clear(uint32_t colour) {
    glClearColor(channel(colour, 24), channel(colour, 16), channel(colour, 8), channel(colour, 0));
    glClear(GL_COLOR_BUFFER_BIT);
}

void tgl_test_draw(void) {
    if (tgl_test_integer(GL_VERTEX_ARRAY_BINDING) == 0)
        tgl_test_vertex_array();
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

unsigned long long tgl_test_picture(void) {
    uint32_t pixels[TGL_TEST_SIZE * TGL_TEST_SIZE] = {0};
    glReadPixels(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    CHECK_THAT(memcmp(pixels, pixels + 1, sizeof pixels - sizeof *pixels) != 0, "the whole picture is %08x", *pixels);
    return tgl_test_hash(pixels, sizeof pixels);
}

void *tgl_test_fenced(const void *bytes, size_t size) {
    const size_t page = (size_t)getpagesize(), room = (size + page - 1) / page * page;
    uint8_t *start = mmap(NULL, room + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(start != MAP_FAILED && mprotect(start + room, page, PROT_NONE) == 0);
    return bytes ? memcpy(start + room - size, bytes, size) : start + room - size;
}

uint8_t *tgl_test_noise(unsigned seed, size_t size) {
    struct tgl_random random = tgl_random_seeded(seed);
    uint8_t *bytes = tgl_test_fenced(NULL, size);
    tgl_random_fill(&random, bytes, size);
    return bytes;
}
