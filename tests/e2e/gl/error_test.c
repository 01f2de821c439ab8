/* Errors and debug output are the driver's. */
#include <pthread.h>
#include <string.h>

#include "tests/e2e/programs/shaders.h"

#define OBSERVE_ERROR(...) ((void)(__VA_ARGS__), observe_error(#__VA_ARGS__))

static int errors_seen;

static void observe_error(const char *call) {
    const GLenum error = glGetError();
    errors_seen += error != GL_NO_ERROR;
    OBSERVE("%s: 0x%x", call, error);
    CHECK_ERROR(GL_NO_ERROR);
}

static void observe_bad_objects(void) {
    GLuint names[2] = {0};
    GLint values[16];
    OBSERVE_ERROR(glGenTextures(-1, names));
    OBSERVE_ERROR(glDeleteBuffers(-1, names));
    OBSERVE_ERROR(glDeleteTextures(2, (GLuint[]){0, UNKNOWN_NAME}));
    OBSERVE_ERROR(glCreateShader(GL_RED));
    OBSERVE_ERROR(glCreateTextures(GL_RED, 1, names));
    OBSERVE_ERROR(glBindVertexArray(UNKNOWN_NAME));
    OBSERVE_ERROR(glBindSampler(0, UNKNOWN_NAME));
    OBSERVE_ERROR(glBindTexture(GL_TEXTURE_2D, UNKNOWN_NAME));
    OBSERVE_ERROR(glBindTexture(GL_TEXTURE_CUBE_MAP, UNKNOWN_NAME));
    OBSERVE_ERROR(glBindBuffer(GL_RED, 0));
    OBSERVE_ERROR(glBindBuffer(GL_ARRAY_BUFFER, UNKNOWN_NAME));
    OBSERVE_ERROR(glBindFramebuffer(GL_FRAMEBUFFER, UNKNOWN_NAME));
    OBSERVE_ERROR(glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 777, 0));
    OBSERVE_ERROR(glBindFramebuffer(GL_FRAMEBUFFER, 0));
    OBSERVE_ERROR(glUseProgram(UNKNOWN_NAME));
    OBSERVE_ERROR(glDeleteProgram(UNKNOWN_NAME));
    OBSERVE_ERROR(glShaderSource(UNKNOWN_NAME, 1, TGL_LIST(""), NULL));
    OBSERVE_ERROR(glShaderSource(glCreateShader(GL_VERTEX_SHADER), -1, TGL_LIST(""), NULL));
    OBSERVE_ERROR(glGetShaderiv(glCreateProgram(), GL_COMPILE_STATUS, values));
    OBSERVE_ERROR(glUniform4fv(0, -1, NULL));
    OBSERVE_ERROR(glUniform1i(0, 0));
    OBSERVE_ERROR(glObjectLabel(GL_TEXTURE, 777, -1, "x"));
}

static void observe_bad_sizes(void) {
    void *few = tgl_test_fenced(NULL, 64);
    OBSERVE_ERROR(glBufferData(GL_COPY_READ_BUFFER, 4, few, GL_STATIC_DRAW));
    tgl_test_buffer(GL_COPY_READ_BUFFER, 16, NULL);
    OBSERVE_ERROR(glBufferData(GL_COPY_READ_BUFFER, -1, few, GL_STATIC_DRAW));
    OBSERVE_ERROR(glBufferSubData(GL_COPY_READ_BUFFER, 8, 16, few));
    OBSERVE_ERROR(glBufferSubData(GL_COPY_READ_BUFFER, 0, 1 << 20, few));
    OBSERVE_ERROR(glGetBufferSubData(GL_COPY_READ_BUFFER, 0, 1 << 20, few));
    OBSERVE_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, -1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, few));
    OBSERVE_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1 << 20, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, few));
    OBSERVE_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1 << 17, 1 << 17, 0, GL_RGBA, GL_UNSIGNED_BYTE, few));
    OBSERVE_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_RGBA, few));
    OBSERVE_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5, few));
    OBSERVE_ERROR(glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, few));
    OBSERVE_ERROR(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 512, 512, GL_RGBA, GL_UNSIGNED_BYTE, few));
    OBSERVE_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 7, few));
    OBSERVE_ERROR(glReadPixels(0, 0, -1, 1, GL_RGBA, GL_UNSIGNED_BYTE, few));
    OBSERVE_ERROR(glReadPixels(0, 0, 64, 64, GL_RGBA_INTEGER, GL_INT, few));
    OBSERVE_ERROR(glReadnPixels(0, 0, 64, 64, GL_RGBA, GL_UNSIGNED_BYTE, 64, few));
    OBSERVE_ERROR(glDrawArrays(GL_TRIANGLES, 0, -1));
    OBSERVE_ERROR(glDrawArrays(GL_RED, 0, 3));
    OBSERVE_ERROR(glDrawElements(GL_TRIANGLES, 3, GL_FLOAT, few));
    OBSERVE_ERROR(glDrawRangeElements(GL_TRIANGLES, 2, 1, 3, GL_UNSIGNED_BYTE, few));
    OBSERVE_ERROR(glMultiDrawArrays(GL_TRIANGLES, few, few, -1));
    OBSERVE_ERROR(glVertexAttribPointer(0, 5, GL_FLOAT, GL_FALSE, 0, few));
    OBSERVE_ERROR(glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, -1, few));
    OBSERVE_ERROR(glVertexAttribPointer(1000, 4, GL_FLOAT, GL_FALSE, 0, few));
    OBSERVE_ERROR(glVertexAttribPointer(1, 4, GL_FLOAT, GL_FALSE, 0, few));
    OBSERVE_ERROR(glDrawBuffers(1000, few));
    CHECK_BYTES(few, (uint8_t[64]){0}, 64);
}

static void observe_bad_state(void) {
    GLint values[16] = {0};
    OBSERVE_ERROR(glGetIntegerv(GL_RED, values));
    OBSERVE_ERROR(glGetIntegerv(GL_MAX_LIGHTS, values));
    OBSERVE_ERROR(glGetIntegerv(GL_MATRIX_MODE, values));
    OBSERVE_ERROR(glGetTexParameteriv(GL_TEXTURE_2D, GL_RED, values));
    OBSERVE_ERROR(glTexParameteriv(GL_TEXTURE_2D, GL_RED, values));
    OBSERVE_ERROR(glIsEnabled(GL_RED));
    OBSERVE_ERROR(glEnable(GL_LIGHTING));
    OBSERVE_ERROR(glGetString(GL_RED));
    OBSERVE_ERROR(glGetString(GL_EXTENSIONS));
    OBSERVE_ERROR(glGetStringi(GL_EXTENSIONS, 100000));
    OBSERVE_ERROR(glGetStringi(GL_RED, 0));
    OBSERVE_ERROR(glPixelStorei(GL_PACK_ALIGNMENT, 3));
    OBSERVE_ERROR(glActiveTexture(GL_TEXTURE0 + 100000));
    OBSERVE_ERROR(glViewport(0, 0, -1, 1));
    OBSERVE_ERROR(glMatrixMode(GL_PROJECTION));
    OBSERVE_ERROR(glGenLists(1));
    OBSERVE_ERROR(glEnableClientState(GL_VERTEX_ARRAY));
    /* The first error stays, whichever end finds it. */
    OBSERVE_ERROR(glLineWidth(-1), glGetString(GL_RED));
    OBSERVE_ERROR(glGetString(GL_RED), glLineWidth(-1));
}

static void observe_bad_calls(void) {
    observe_bad_objects();
    observe_bad_sizes();
    observe_bad_state();
    CHECK(errors_seen > 50);
    tgl_test_clear(GREEN);
    CHECK_PIXEL(8, 8, GREEN);
}

TGL_SCENARIO(errors, are_the_drivers_in_core) {
    observe_bad_calls();
}

TGL_SCENARIO(errors, are_the_drivers_in_compatibility, .api = TGL_COMPAT) {
    observe_bad_calls();
}

TGL_SCENARIO(errors, are_the_drivers_in_es, .api = TGL_ES2) {
    observe_bad_calls();
}

struct messages {
    _Atomic int count;
    GLenum type;
    pthread_t thread;
    char text[256];
};

static void note(TGL_UNUSED GLenum source, GLenum type, TGL_UNUSED GLuint id, GLenum severity, GLsizei length,
                 const GLchar *text, const void *user) {
    struct messages *messages = (struct messages *)user;
    if (severity == GL_DEBUG_SEVERITY_NOTIFICATION && type == GL_DEBUG_TYPE_OTHER)
        return;
    snprintf(messages->text, sizeof messages->text, "%.*s", length, text);
    messages->type = type;
    messages->thread = pthread_self();
    messages->count++;
}

TGL_SCENARIO(debug_output, a_synchronous_callback_runs_inside_the_call, .debug = true) {
    struct messages messages = {0};
    glDebugMessageCallback(note, &messages);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    void *pointer = NULL;
    glGetPointerv(GL_DEBUG_CALLBACK_USER_PARAM, &pointer);
    CHECK(pointer == &messages);
    glEnable(GL_RED);
    CHECK(messages.count == 1 && messages.type == GL_DEBUG_TYPE_ERROR);
    CHECK(pthread_equal(messages.thread, pthread_self()));
    OBSERVE("%s", messages.text);
    CHECK_ERROR(GL_INVALID_ENUM);
    glGetString(GL_RED);
    CHECK_EQ(messages.count, 2);
    CHECK_ERROR(GL_INVALID_ENUM);

    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 1, 5, "groupie");
    CHECK_TEXT(messages.text, "group");
    glDebugMessageControl(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, GL_DONT_CARE, 1, (GLuint[]){8}, GL_FALSE);
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 8, GL_DEBUG_SEVERITY_HIGH, -1, "muted");
    CHECK_EQ(messages.count, 3);
    glPopDebugGroup();
    CHECK_EQ(messages.type, GL_DEBUG_TYPE_POP_GROUP);
    glDebugMessageCallback(NULL, NULL);
}

TGL_SCENARIO(debug_output, goes_to_the_callback_or_else_to_the_log, .debug = true) {
    struct messages messages = {0};
    glDebugMessageCallback(note, &messages);
    glLineWidth(-1);
    glFinish();
    CHECK_EQ(messages.count, 1);
    CHECK_ERROR(GL_INVALID_VALUE);
    CHECK_EQ(tgl_test_integer(GL_DEBUG_LOGGED_MESSAGES), 0);

    glDebugMessageCallback(NULL, NULL);
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 5, GL_DEBUG_SEVERITY_HIGH, -1, "one");
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 6, GL_DEBUG_SEVERITY_HIGH, 3, "twofold");
    GLuint ids[] = {0, 0, 99};
    char log[] = "##########";
    CHECK_EQ(glGetDebugMessageLog(3, sizeof log, NULL, NULL, ids, NULL, NULL, log), 2);
    CHECK_BYTES(ids, ((GLuint[]){5, 6, 99}), sizeof ids);
    CHECK_BYTES(log, "one\0two\0##", 10);
    CHECK_EQ(messages.count, 1);
}
