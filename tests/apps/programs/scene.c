#include "tests/apps/programs/scene.h"

#include <GL/gl.h>
#include <math.h>
#include <stdlib.h>

enum { VERTICES = 400, CHECKS = 8 };

static GLuint program;

static void attach(GLenum stage, const char *source) {
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

void scene_create(void) {
    program = glCreateProgram();
    attach(GL_VERTEX_SHADER, "#version 330\nin vec4 vertex; uniform float turn; out vec2 place;"
                             "void main() { place = vertex.zw; gl_Position ="
                             "  vec4(mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * vertex.xy, 0, 1); }");
    attach(GL_FRAGMENT_SHADER, "#version 330\nin vec2 place; uniform sampler2D checks; out vec4 colour;"
                               "void main() { colour = texture(checks, place); }");
    glBindAttribLocation(program, 2, "vertex");
    glLinkProgram(program);
    glUseProgram(program);

    GLubyte texels[CHECKS * CHECKS][4];
    for (int i = 0; i < CHECKS * CHECKS; i++) {
        for (int channel = 0; channel < 4; channel++)
            texels[i][channel] = channel == 3 || (i + i / CHECKS) % 2 ? 255 : (GLubyte)(i * (4 + 9 * channel));
    }
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, CHECKS, CHECKS, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glGenerateMipmap(GL_TEXTURE_2D);

    GLuint array, buffer;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof(GLfloat[VERTICES][4]), NULL, GL_STREAM_DRAW);
    glVertexAttribPointer(2, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(2);
}

void scene_draw(int frame) {
    GLfloat(*vertices)[4] = glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof(GLfloat[VERTICES][4]),
                                             GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT);
    if (!vertices)
        exit(EXIT_FAILURE);
    for (int i = 0; i < VERTICES; i++) {
        const float along = (float)(i - i % 2) / VERTICES, across = (float)(i % 2);
        const float radius = 0.7F * along + 0.2F * across + 0.03F * sinf(40 * along + (float)frame / 9);
        vertices[i][0] = radius * cosf(14 * along);
        vertices[i][1] = radius * sinf(14 * along);
        vertices[i][2] = 12 * along;
        vertices[i][3] = across / 2;
    }
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glClearColor(0.1F, 0.2F, 0.3F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glUniform1f(glGetUniformLocation(program, "turn"), (float)frame / 60);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, VERTICES);
}
