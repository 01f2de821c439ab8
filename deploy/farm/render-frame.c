/* A headless EGL job: `render-frame NUMBER FILE` draws one frame of an animation and writes it as a PNG. It knows
 * nothing of TeleGL.
 *
 *     cc -o render-frame render-frame.c $(pkg-config --cflags --libs egl glesv2 libpng) */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES2/gl2.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 640, HEIGHT = 360 };

static const char vertex_source[] = "attribute vec4 corner; varying vec2 place;\n"
                                    "void main() { gl_Position = corner; place = corner.xy * vec2(1.78, 1.0); }";

/* A Julia set whose constant goes round a circle. */
static const char fragment_source[] = "precision highp float; uniform float angle; varying vec2 place;\n"
                                      "void main() {\n"
                                      "    vec2 z = place, c = 0.7885 * vec2(cos(angle), sin(angle));\n"
                                      "    float steps = 0.0;\n"
                                      "    for (int i = 0; i < 100 && dot(z, z) < 4.0; i++, steps += 0.01)\n"
                                      "        z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;\n"
                                      "    gl_FragColor = vec4(pow(vec3(steps), vec3(1.0, 0.7, 0.4)), 1.0);\n"
                                      "}";

static void require(int condition, const char *failure) {
    if (!condition) {
        fprintf(stderr, "render-frame: %s\n", failure);
        exit(1);
    }
}

static void make_context(void) {
    static const EGLint wanted[] = {
        EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    EGLConfig config = NULL;
    EGLint count = 0;
    require(eglInitialize(display, NULL, NULL) && eglChooseConfig(display, wanted, &config, 1, &count) && count,
            "there is no EGL display");
    EGLSurface surface =
        eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, WIDTH, EGL_HEIGHT, HEIGHT, EGL_NONE});
    EGLContext context =
        eglCreateContext(display, config, EGL_NO_CONTEXT, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE});
    require(surface && context && eglMakeCurrent(display, surface, surface, context), "there is no context");
}

static void attach(GLuint program, GLenum stage, const char *source) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void draw(long frame) {
    const GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, vertex_source);
    attach(program, GL_FRAGMENT_SHADER, fragment_source);
    glBindAttribLocation(program, 0, "corner");
    glLinkProgram(program);
    glUseProgram(program);
    glUniform1f(glGetUniformLocation(program, "angle"), 1.5F + 0.02F * (float)frame);
    static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, corners);
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

int main(int argc, char **argv) {
    require(argc == 3, "usage: render-frame NUMBER FILE");
    make_context();
    draw(strtol(argv[1], NULL, 10));
    static unsigned char pixels[HEIGHT][WIDTH][4];
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    require(glGetError() == GL_NO_ERROR, "rendering failed");
    png_image image = {.version = PNG_IMAGE_VERSION, .width = WIDTH, .height = HEIGHT, .format = PNG_FORMAT_RGBA};
    require(png_image_write_to_file(&image, argv[2], 0, pixels, -WIDTH * 4, NULL), image.message);
    return 0;
}
