/* Times one path whose cost should grow no faster than the number of objects.
 *
 *     object-paths          lists each path with the count that is usual for an app
 *     object-paths PATH N   prints the renderer, then the seconds for N objects */
#include <string.h>

#include "common/clock.h"
#include "tests/support/drawing.h"
#include "tests/support/process.h"

enum { FRAMES = 10, PATIENCE_S = 600 };

static struct tgl_test_context context;
static const uint8_t bytes[256];
/* It goes into each shader, so that no cache has seen the shader. */
static unsigned long long salt;

static GLuint *new_names(int count) {
    return tgl_checked(calloc((size_t)count, sizeof(GLuint)));
}

static void draw_point(void) {
    glDrawArrays(GL_POINTS, 0, 1);
}

static void wait_for(GLsync fence) {
    CHECK(glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, PATIENCE_S * 1000000000ULL) != GL_WAIT_FAILED);
    glDeleteSync(fence);
}

static void buffers(int count) {
    GLuint *names = new_names(count);
    for (int i = 0; i < count; i++)
        names[i] = tgl_test_buffer(GL_COPY_READ_BUFFER, sizeof bytes, bytes);
    for (int i = 0; i < count; i++) {
        glNamedBufferSubData(names[i], 0, sizeof i, &i);
        glDeleteBuffers(1, &names[i]);
    }
    free(names);
}

/* In each frame, every buffer is written and then drawn from. */
static void use_mappings(int count, bool has_fences) {
    const GLbitfield flags = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    GLuint *names = new_names(count);
    float **mappings = tgl_checked(calloc((size_t)count, sizeof *mappings));
    glCreateBuffers(count, names);
    for (int i = 0; i < count; i++) {
        glNamedBufferStorage(names[i], 4096, NULL, flags);
        mappings[i] = glMapNamedBufferRange(names[i], 0, 4096, flags);
        CHECK(mappings[i]);
    }
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int frame = 0; frame < FRAMES; frame++) {
        for (int i = 0; i < count; i++) {
            memcpy(mappings[i], (float[2]){(float)frame / FRAMES, 0}, sizeof(float[2]));
            glBindBuffer(GL_ARRAY_BUFFER, names[i]);
            glVertexPointer(2, GL_FLOAT, 0, NULL);
            draw_point();
            if (has_fences)
                wait_for(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0));
        }
        glFinish();
    }
    glDeleteBuffers(count, names);
    free(mappings);
    free(names);
}

static void mappings_with_draws(int count) {
    use_mappings(count, false);
}

static void mappings_with_fences(int count) {
    use_mappings(count, true);
}

static void textures(int count) {
    GLuint *names = new_names(count);
    for (int i = 0; i < count; i++)
        names[i] = tgl_test_texture(4, 4, bytes);
    for (int i = 0; i < count; i++)
        glDeleteTextures(1, &names[i]);
    free(names);
}

/* Each texture is deleted while all the framebuffers exist, and each buffer below while all the vertex arrays do. */
static void framebuffers(int count) {
    GLuint *names = new_names(2 * count), *images = names + count;
    glGenFramebuffers(count, names);
    for (int i = 0; i < count; i++) {
        images[i] = tgl_test_texture(4, 4, bytes);
        glBindFramebuffer(GL_FRAMEBUFFER, names[i]);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, images[i], 0);
        CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    }
    for (int i = 0; i < count; i++)
        glDeleteTextures(1, &images[i]);
    glDeleteFramebuffers(count, names);
    free(names);
}

static void vertex_arrays(int count) {
    GLuint *names = new_names(2 * count), *stores = names + count;
    for (int i = 0; i < count; i++) {
        names[i] = tgl_test_vertex_array();
        stores[i] = tgl_test_buffer(GL_ARRAY_BUFFER, sizeof bytes, bytes);
        glVertexPointer(2, GL_FLOAT, 0, NULL);
        glEnableClientState(GL_VERTEX_ARRAY);
        draw_point();
    }
    for (int i = 0; i < count; i++)
        glDeleteBuffers(1, &stores[i]);
    glDeleteVertexArrays(count, names);
    free(names);
}

static const char *fragment_shader(const char *declarations, const char *colour) {
    return tgl_test_format("#version 410\n// %llu\n%s\nout vec4 result; void main() { result = %s; }", salt++,
                           declarations, colour);
}

static GLuint link_with(const char *declarations, const char *colour) {
    return tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, fragment_shader(declarations, colour)));
}

static void programs(int count) {
    GLuint *names = new_names(count);
    for (int i = 0; i < count; i++) {
        names[i] = link_with("uniform vec4 colour;", "colour");
        glUniform4f(glGetUniformLocation(names[i], "colour"), 0, 1, 0, 1);
    }
    for (int i = 0; i < count; i++)
        glDeleteProgram(names[i]);
    free(names);
}

static void uniform_lookups(int count) {
    const GLuint program =
        link_with(tgl_test_format("struct Light { float power; }; uniform Light lights[%d]; uniform int which;", count),
                  "vec4(lights[which].power)");
    for (int i = 0; i < 10 * FRAMES * count; i++) {
        char name[32];
        snprintf(name, sizeof name, "lights[%d].power", i % count);
        const GLint location = glGetUniformLocation(program, name);
        CHECK(location >= 0);
        glUniform1f(location, (float)i);
    }
}

static void block_members(int count) {
    const char *block = tgl_test_format("struct Light { float a, b, c, d; }; uniform int which;\n"
                                        "layout(std140) uniform Lights { Light lights[%d]; };",
                                        (count + 3) / 4);
    CHECK(tgl_test_program_integer(link_with(block, "vec4(lights[which].a)"), GL_ACTIVE_UNIFORMS) > count);
}

static void separable_programs(int count) {
    GLuint *pipelines = new_names(count);
    glGenProgramPipelines(count, pipelines);
    for (int i = 0; i < count; i++) {
        const char *source = fragment_shader("uniform vec4 colour;", "colour");
        const GLuint program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &source);
        glUseProgramStages(pipelines[i], GL_FRAGMENT_SHADER_BIT, program);
        for (int frame = 0; frame < FRAMES; frame++)
            glProgramUniform4f(program, glGetUniformLocation(program, "colour"), 0, 1, 0, 1);
    }
    glDeleteProgramPipelines(count, pipelines);
    free(pipelines);
}

static void queries(int count) {
    GLuint *names = new_names(count), samples;
    glGenQueries(count, names);
    for (int i = 0; i < count; i++) {
        glBeginQuery(GL_SAMPLES_PASSED, names[i]);
        glRectf(0, 0, 0.1F, 0.1F);
        glEndQuery(GL_SAMPLES_PASSED);
    }
    for (int i = 0; i < count; i++)
        glGetQueryObjectuiv(names[i], GL_QUERY_RESULT, &samples);
    glDeleteQueries(count, names);
    free(names);
}

static void fences(int count) {
    GLsync *made = tgl_checked(calloc((size_t)count, sizeof *made));
    for (int i = 0; i < count; i++) {
        glRectf(0, 0, 0.1F, 0.1F);
        made[i] = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    }
    for (int i = 0; i < count; i++)
        wait_for(made[i]);
    free(made);
}

static void lists(int count) {
    GLuint *names = new_names(count);
    for (int i = 0; i < count; i++) {
        glNewList(names[i] = glGenLists(1), GL_COMPILE);
        glColor3ub((GLubyte)i, 0, 0);
        glRectf(0, 0, 0.1F, 0.1F);
        glEndList();
    }
    for (int i = 0; i < FRAMES * count; i++)
        glCallList(names[i % count]);
    for (int i = 0; i < count; i++)
        glDeleteLists(names[i], 1);
    free(names);
}

static void contexts(int count) {
    struct tgl_test_context *made = tgl_checked(calloc((size_t)count, sizeof *made));
    for (int i = 0; i < count; i++)
        made[i] = tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, &context);
    for (int i = 0; i < FRAMES * count; i++) {
        tgl_test_context_bind(&made[i % count]);
        glClear(GL_COLOR_BUFFER_BIT);
    }
    tgl_test_context_bind(&context);
    for (int i = 0; i < count; i++)
        tgl_test_context_destroy(&made[i]);
    free(made);
}

#define PATH(function, usual)                                                                                          \
    { #function, function, usual }
static const struct path {
    const char *name;
    void (*run)(int count);
    int usual_count;
} paths[] = {
    PATH(buffers, 5000),
    PATH(mappings_with_draws, 100),
    PATH(mappings_with_fences, 100),
    PATH(textures, 5000),
    PATH(framebuffers, 500),
    PATH(vertex_arrays, 2000),
    PATH(programs, 50),
    PATH(uniform_lookups, 100),
    PATH(block_members, 400),
    PATH(separable_programs, 50),
    PATH(queries, 500),
    PATH(fences, 500),
    PATH(lists, 1000),
    PATH(contexts, 4),
};

static double seconds_for(const struct path *path, int count) {
    const uint64_t start_ns = tgl_now_ns();
    path->run(count);
    glFinish();
    CHECK_ERROR(GL_NO_ERROR);
    return (double)(tgl_now_ns() - start_ns) / 1e9;
}

int main(int argc, char **argv) {
    for (const struct path *path = paths; path < paths + TGL_COUNT(paths); path++) {
        if (argc == 1)
            printf("%s %d\n", path->name, path->usual_count);
        if (argc != 3 || strcmp(argv[1], path->name) != 0)
            continue;
        const int count = (int)strtol(argv[2], NULL, 10);
        CHECK_THAT(count > 0, "the count must be a positive number, not %s", argv[2]);
        context = tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, NULL);
        tgl_test_context_bind(&context);
        salt = tgl_now_ns();
        seconds_for(path, 1); /* What happens only once, such as starting the compiler, is not to be timed. */
        printf("%s\n%.6f\n", glGetString(GL_RENDERER), seconds_for(path, count));
        return 0;
    }
    CHECK_THAT(argc == 1, "usage: object-paths [PATH COUNT]");
    return 0;
}
