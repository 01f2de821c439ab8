#include "client/cli/probe.h"

#include "common/clock.h"

#include <GLES2/gl2.h>
#include <openssl/rand.h>
#include <string.h>

enum { SIDE = TGL_PROBE_SIDE, NOISE_WIDTH = 2048, LEAST_ROWS = 8, MOST_ROWS = 2048, ENOUGH_MS = 300, PINGS = 5 };

static void attach(GLuint program, GLenum stage, const char *source) {
    const GLuint shader = CALL(glCreateShader, stage);
    CALL(glShaderSource, shader, 1, &source, NULL);
    CALL(glCompileShader, shader);
    CALL(glAttachShader, program, shader);
}

/* Each pixel's colour is its own position, so a picture that is shifted or upside down fails too. */
bool tgl_probe_draw(char error[TGL_REASON_SIZE]) {
    static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    const GLuint program = CALL(glCreateProgram, ), slot = 1;
    attach(program, GL_VERTEX_SHADER, "#version 100\nattribute vec4 corner; void main() { gl_Position = corner; }");
    attach(program, GL_FRAGMENT_SHADER,
           "#version 100\nprecision mediump float;\n"
           "void main() { gl_FragColor = vec4(floor(gl_FragCoord.xy) / 255.0, 1, 1); }");
    CALL(glBindAttribLocation, program, slot, "corner");
    CALL(glLinkProgram, program);
    CALL(glUseProgram, program);
    CALL(glDisable, GL_DITHER);
    CALL(glVertexAttribPointer, slot, 2, GL_FLOAT, GL_FALSE, 0, corners);
    CALL(glEnableVertexAttribArray, slot);
    CALL(glDrawArrays, GL_TRIANGLES, 0, 3);
    static uint8_t pixels[SIDE][SIDE][4];
    CALL(glReadPixels, 0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            const uint8_t *pixel = pixels[y][x];
            if (pixel[0] != x || pixel[1] != y || pixel[2] != UINT8_MAX)
                return tgl_fail(error, "the pixel at %d,%d is %d,%d,%d (GL error 0x%x)", x, y, pixel[0], pixel[1],
                                pixel[2], CALL(glGetError, ));
        }
    }
    return true;
}

static double ms_since(uint64_t start_ns) {
    return (double)(tgl_now_ns() - start_ns) / (double)TGL_NS_PER_MS;
}

/* Reading a pixel cannot be answered without the server. */
static double ping_ms(void) {
    const uint64_t start = tgl_now_ns();
    CALL(glReadPixels, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[4]){0});
    return ms_since(start);
}

/* The time that the bytes took, apart from the way there and back. */
static double mbit_per_s(size_t size, double ms, double round_trip_ms) {
    return (double)size * 8e-3 / TGL_MAX(ms - round_trip_ms, ms / 100);
}

bool tgl_probe_measure(struct tgl_probe_rates *rates, char error[TGL_REASON_SIZE]) {
    rates->round_trip_ms = ping_ms();
    for (int i = 0; i < PINGS; i++) {
        const double ms = ping_ms();
        rates->round_trip_ms = TGL_MIN(rates->round_trip_ms, ms);
    }
    GLuint texture, framebuffer;
    CALL(glGenTextures, 1, &texture);
    CALL(glBindTexture, GL_TEXTURE_2D, texture);
    CALL(glGenFramebuffers, 1, &framebuffer);
    CALL(glBindFramebuffer, GL_FRAMEBUFFER, framebuffer);
    bool same = true;
    double spent_ms = 0;
    /* The texture grows until a transfer takes long enough to time, so a slow link is not kept busy for long. */
    for (int rows = LEAST_ROWS; same && rows <= MOST_ROWS && spent_ms < ENOUGH_MS; rows *= 4) {
        const size_t size = (size_t)NOISE_WIDTH * 4 * (size_t)rows;
        uint8_t *sent = tgl_checked(calloc(2, size)), *returned = memset(sent + size, 1, size);
        RAND_bytes(sent, (int)size); /* Noise is neither compressed nor found in a cache. */
        uint64_t start = tgl_now_ns();
        CALL(glTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA, NOISE_WIDTH, rows, 0, GL_RGBA, GL_UNSIGNED_BYTE, sent);
        CALL(glFramebufferTexture2D, GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
        ping_ms();
        const double up_ms = ms_since(start);
        start = tgl_now_ns();
        CALL(glReadPixels, 0, 0, NOISE_WIDTH, rows, GL_RGBA, GL_UNSIGNED_BYTE, returned);
        const double down_ms = ms_since(start);
        same = memcmp(sent, returned, size) == 0;
        free(sent);
        if (!same && rows > LEAST_ROWS && CALL(glGetError, ) == GL_OUT_OF_MEMORY)
            return true; /* The quota is small; the last figures stand. */
        rates->up_mbit_per_s = mbit_per_s(size, up_ms, rates->round_trip_ms);
        rates->down_mbit_per_s = mbit_per_s(size, down_ms, rates->round_trip_ms);
        spent_ms = TGL_MAX(up_ms, down_ms) - rates->round_trip_ms;
    }
    return same || tgl_fail(error, "a texture came back changed (GL error 0x%x)", CALL(glGetError, ));
}
