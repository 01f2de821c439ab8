/* Small jobs for the benchmarks. Each prints the renderer, then the seconds that it took.
 *
 *     workload upload       64 MB of random texels into a texture
 *     workload tcp          the same bytes over a loopback connection, with no GL
 *     workload objects N    makes N buffers and N textures, and deletes them
 *     workload calls N      sets a colour and draws a point, N times */
#define GL_GLEXT_PROTOTYPES
#include "common/clock.h"
#include "common/util.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <netinet/in.h>
#include <pthread.h>
#include <string.h>
#include <sys/random.h>

enum { SIDE = 4096, SIZE = SIDE * SIDE * 4 };

static uint8_t texels[SIZE], received[SIZE];

static void require(int condition, const char *step) {
    if (!condition) {
        fprintf(stderr, "workload: cannot %s\n", step);
        exit(1);
    }
}

static void make_context(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
    EGLConfig config = NULL;
    EGLint count = 0;
    require(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API) &&
                eglChooseConfig(display, wanted, &config, 1, &count) && count,
            "find a config");
    EGLSurface surface = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, 64, EGL_HEIGHT, 64, EGL_NONE});
    require(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)), "make a context");
    puts((const char *)glGetString(GL_RENDERER));
}

/* New ones each time, so that no cache has them. */
static void make_texels(void) {
    for (size_t at = 0; at < SIZE; at += 1 << 20)
        require(getrandom(texels + at, 1 << 20, 0) == 1 << 20, "make random texels");
}

static void *send_texels(void *address) {
    int connection = socket(AF_INET, SOCK_STREAM, 0);
    require(connect(connection, (struct sockaddr *)address, sizeof(struct sockaddr_in)) == 0 &&
                send(connection, texels, SIZE, 0) == SIZE,
            "send");
    return NULL;
}

static void copy_over_tcp(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    pthread_t sender;
    require(bind(listener, (struct sockaddr *)&address, sizeof address) == 0 && listen(listener, 1) == 0 &&
                getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0 &&
                pthread_create(&sender, NULL, send_texels, &address) == 0,
            "listen");
    require(recv(accept(listener, NULL, NULL), received, SIZE, MSG_WAITALL) == SIZE, "receive");
    pthread_join(sender, NULL);
}

static void make_objects(int count) {
    GLuint *buffers = tgl_checked(calloc((size_t)count * 2, sizeof *buffers)), *textures = buffers + count;
    for (int i = 0; i < count; i++) {
        glGenBuffers(1, &buffers[i]);
        glBindBuffer(GL_ARRAY_BUFFER, buffers[i]);
        glBufferData(GL_ARRAY_BUFFER, 256, texels + (size_t)i % 100000 * 256, GL_STATIC_DRAW);
        glGenTextures(1, &textures[i]);
        glBindTexture(GL_TEXTURE_2D, textures[i]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels + (size_t)i % 100000 * 64);
    }
    glDeleteBuffers(count, buffers);
    glDeleteTextures(count, textures);
    free(buffers);
}

static void draw_points(int count) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof(float[2]), (float[2]){0}, GL_STATIC_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int i = 0; i < count; i++) {
        glColor3ub((GLubyte)i, 0, 0);
        glDrawArrays(GL_POINTS, 0, 1);
    }
}

static void run_gl_job(const char *job, int count) {
    if (strcmp(job, "upload") == 0)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, count ? SIDE : 1, count ? SIDE : 1, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     texels);
    else if (strcmp(job, "objects") == 0)
        make_objects(count + 2);
    else if (strcmp(job, "calls") == 0)
        draw_points(count + 2);
    else
        require(0, "find that job");
    glFinish();
    require(glGetError() == GL_NO_ERROR, "run without a GL error");
}

int main(int argc, char **argv) {
    require(argc > 1, "run without a job");
    int is_tcp = strcmp(argv[1], "tcp") == 0;
    make_texels();
    if (is_tcp) {
        memset(received, 1, SIZE);
    } else {
        make_context();
        run_gl_job(argv[1], 0); /* What happens only once, such as compiling, is not to be timed. */
    }
    uint64_t start_ns = tgl_now_ns();
    if (is_tcp)
        copy_over_tcp();
    else
        run_gl_job(argv[1], argc > 2 ? (int)strtol(argv[2], NULL, 10) : 1);
    printf("%.6f\n", (double)(tgl_now_ns() - start_ns) / 1e9);
    return 0;
}
