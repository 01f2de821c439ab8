/* The GL set-up that most scenarios need. */
#pragma once

#include "tests/support/checks.h"

/* Shader source without the quotes: GLSL(330, void main() {}). */
#define GLSL(version, ...) "#version " #version "\n" #__VA_ARGS__

/* Covers the viewport when drawn with tgl_test_draw(), and needs no array. */
#define TGL_COVERING_POSITION "vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1)"
#define TGL_COVERING_VERTEX_SHADER "#version 330\nvoid main() { gl_Position = " TGL_COVERING_POSITION "; }"

/* The source must compile. */
GLuint tgl_test_shader(GLenum stage, const char *source);
/* A program with these shaders attached, not yet linked. Either may be NULL. */
GLuint tgl_test_program(const char *vertex, const char *fragment);
/* The link must succeed. Makes the program current, and returns it. */
GLuint tgl_test_link_and_use(GLuint program);
GLint tgl_test_program_integer(GLuint program, GLenum name);
const char *tgl_test_program_log(GLuint program);

/* Each of these leaves the new object bound. */
GLuint tgl_test_buffer(GLenum target, size_t size, const void *data);
GLuint tgl_test_vertex_array(void);
/* RGBA8, with nearest filtering. */
GLuint tgl_test_texture(int width, int height, const void *rgba);
/* TGL_TEST_SIZE square, drawing to that many RGBA8 attachments. */
GLuint tgl_test_framebuffer(int attachments);

void tgl_test_clear(uint32_t colour);
/* Draws one triangle of vertices 0 to 2, in a new vertex array object if none is bound. */
void tgl_test_draw(void);

/* Hashes the whole read buffer, which must not be of one colour. For OBSERVE. */
unsigned long long tgl_test_picture(void);
#define OBSERVE_PICTURE() OBSERVE("the picture hashes to %016llx", tgl_test_picture())

/* A copy that ends where unreadable memory begins, so that touching one byte too many crashes. `bytes` may be NULL. */
void *tgl_test_fenced(const void *bytes, size_t size);
/* Bytes that do not compress, and last until the process ends. */
uint8_t *tgl_test_noise(unsigned seed, size_t size);

/* For functions that libGL does not export. */
#define GL_FUNCTION(type, name) ((type)eglGetProcAddress(#name))
