/* gl-survey core|compat|es1|es2 < ENUMS
 *
 * Prints all that a new context says about itself, so that two runs can be compared. ENUMS holds the registry's values
 * in hexadecimal. Each line of output is a question, a tab and the answer. A question that gets GL_INVALID_ENUM is
 * left out, and of a driver that lacks the API only that is said. */
#include <string.h>

#include "tests/support/drawing.h"

enum { MAX_ENUMS = 1 << 14, ANSWER_BYTES = 8192, UNWRITTEN = 0xA5 };

static GLenum enums[MAX_ENUMS];
static size_t enum_count;
static GLuint program;

/* Defines a function that puts one question, about `name`, and leaves the answer in `out`. */
#define QUERY(function, ...)                                                                                           \
    static void ask_##function(GLenum name, void *out) {                                                               \
        function(__VA_ARGS__, out);                                                                                    \
    }
QUERY(glGetIntegerv, name)
QUERY(glGetBooleanv, name)
QUERY(glGetFloatv, name)
QUERY(glGetInteger64v, name)
QUERY(glGetDoublev, name)
QUERY(glGetIntegeri_v, name, 0)
QUERY(glGetBooleani_v, name, 0)
QUERY(glGetInteger64i_v, name, 0)
QUERY(glGetFloati_v, name, 0)
QUERY(glGetTexParameteriv, GL_TEXTURE_2D, name)
QUERY(glGetTexParameterfv, GL_TEXTURE_2D, name)
QUERY(glGetTexLevelParameteriv, GL_TEXTURE_2D, 0, name)
QUERY(glGetBufferParameteriv, GL_ARRAY_BUFFER, name)
QUERY(glGetVertexAttribiv, 1, name)
QUERY(glGetFramebufferAttachmentParameteriv, GL_FRAMEBUFFER, GL_DEPTH, name)
QUERY(glGetProgramiv, program, name)
QUERY(glGetProgramivARB, GL_FRAGMENT_PROGRAM_ARB, name)
QUERY(glGetQueryiv, name, GL_QUERY_COUNTER_BITS)
QUERY(glGetInternalformativ, GL_RENDERBUFFER, GL_RGBA8, name, 16)

/* A refused call returns false too, so false counts as no value. */
static void ask_glIsEnabled(GLenum name, void *out) {
    if (glIsEnabled(name))
        *(GLboolean *)out = GL_TRUE;
}

enum {
    DESKTOP = 1 << TGL_CORE | 1 << TGL_COMPAT,
    PROGRAMMABLE = DESKTOP | 1 << TGL_ES2,
    ALL = PROGRAMMABLE | 1 << TGL_ES1,
};

struct query {
    const char *function;
    void (*ask)(GLenum name, void *out);
    GLenum type;
    unsigned apis;
    /* Most enums are refused, at the cost of a round trip each. So a query that differs from the one before it only by
     * its type is put only with the enums that the first one knew. */
    bool is_variant;
};

#define FIRST(function, type, apis)                                                                                    \
    { #function, ask_##function, type, apis, false }
#define VARIANT(function, type, apis)                                                                                  \
    { #function, ask_##function, type, apis, true }
static const struct query queries[] = {
    FIRST(glGetIntegerv, GL_INT, ALL),
    VARIANT(glGetBooleanv, GL_BOOL, ALL),
    VARIANT(glGetFloatv, GL_FLOAT, ALL),
    VARIANT(glGetInteger64v, GL_INT64_ARB, PROGRAMMABLE),
    VARIANT(glGetDoublev, GL_DOUBLE, DESKTOP),
    FIRST(glGetIntegeri_v, GL_INT, PROGRAMMABLE),
    VARIANT(glGetBooleani_v, GL_BOOL, PROGRAMMABLE),
    VARIANT(glGetInteger64i_v, GL_INT64_ARB, PROGRAMMABLE),
    VARIANT(glGetFloati_v, GL_FLOAT, DESKTOP),
    FIRST(glGetTexParameteriv, GL_INT, ALL),
    VARIANT(glGetTexParameterfv, GL_FLOAT, ALL),
    FIRST(glGetTexLevelParameteriv, GL_INT, PROGRAMMABLE),
    FIRST(glGetBufferParameteriv, GL_INT, ALL),
    FIRST(glGetVertexAttribiv, GL_INT, PROGRAMMABLE),
    FIRST(glGetFramebufferAttachmentParameteriv, GL_INT, PROGRAMMABLE),
    FIRST(glGetProgramiv, GL_INT, PROGRAMMABLE),
    FIRST(glGetProgramivARB, GL_INT, 1 << TGL_COMPAT),
    FIRST(glGetQueryiv, GL_INT, PROGRAMMABLE),
    FIRST(glGetInternalformativ, GL_INT, PROGRAMMABLE),
    FIRST(glIsEnabled, GL_BOOL, ALL),
};

union answer {
    uint8_t bytes[ANSWER_BYTES];
    GLint integers[ANSWER_BYTES / sizeof(GLint)];
    GLint64 long_integers[ANSWER_BYTES / sizeof(GLint64)];
    GLfloat floats[ANSWER_BYTES / sizeof(GLfloat)];
    GLdouble doubles[ANSWER_BYTES / sizeof(GLdouble)];
};

static void print_values(const union answer *answer, size_t size, GLenum type) {
    const size_t step = type == GL_BOOL ? 1 : type == GL_INT || type == GL_FLOAT ? 4 : 8;
    for (size_t i = 0; i * step < size; i++) {
        switch (type) {
        case GL_BOOL: printf(" %d", answer->bytes[i]); break;
        case GL_INT: printf(" %d", answer->integers[i]); break;
        case GL_INT64_ARB: printf(" %lld", (long long)answer->long_integers[i]); break;
        case GL_FLOAT: printf(" %.9g", answer->floats[i]); break;
        default: printf(" %.17g", answer->doubles[i]); break;
        }
    }
}

/* Returns whether the context knows the enum. The fill shows how many values were written. */
static bool put(const struct query *query, GLenum name, const char *occasion) {
    static union answer unwritten, answer;
    if (!unwritten.bytes[0])
        memset(&unwritten, UNWRITTEN, sizeof unwritten);
    answer = unwritten;
    query->ask(name, &answer);
    const GLenum error = glGetError();
    if (error == GL_INVALID_ENUM)
        return false;
    size_t size = ANSWER_BYTES;
    while (size && answer.bytes[size - 1] == UNWRITTEN)
        size--;
    printf("%s 0x%04x%s\terror %#x, values", query->function, name, occasion, error);
    print_values(&answer, size, query->type);
    putchar('\n');
    return true;
}

static void survey_queries(enum tgl_test_api api) {
    static bool is_known[MAX_ENUMS];
    for (const struct query *query = queries; query < queries + TGL_COUNT(queries); query++) {
        for (size_t i = 0; query->apis & 1U << api && i < enum_count; i++) {
            const bool answered = (!query->is_variant || is_known[i]) && put(query, enums[i], "");
            if (!query->is_variant)
                is_known[i] = answered;
            /* The client may give the second answer from its memory of the first. */
            if (answered)
                put(query, enums[i], " again");
        }
    }
}

static void set_capability(GLenum capability, bool is_enabled) {
    (is_enabled ? glEnable : glDisable)(capability);
}

/* One capability may stand for others, as GL_DEPTH_CLAMP does for those of GL_AMD_depth_clamp_separate. */
static void survey_capabilities(void) {
    static GLenum capabilities[MAX_ENUMS];
    static GLboolean before[MAX_ENUMS];
    size_t count = 0;
    for (size_t i = 0; i < enum_count; i++) {
        before[count] = glIsEnabled(enums[i]);
        if (!glGetError())
            capabilities[count++] = enums[i];
    }
    for (size_t i = 0; i < count; i++) {
        set_capability(capabilities[i], !before[i]);
        printf("toggling 0x%04x\terror %#x, changes", capabilities[i], glGetError());
        for (size_t j = 0; j < count; j++)
            if (glIsEnabled(capabilities[j]) != before[j])
                printf(" 0x%04x", capabilities[j]);
        putchar('\n');
        set_capability(capabilities[i], before[i]);
        glGetError();
    }
}

static void survey_strings(enum tgl_test_api api) {
    const GLenum names[] = {GL_VENDOR, GL_RENDERER, GL_VERSION, GL_SHADING_LANGUAGE_VERSION};
    for (size_t i = 0; i < TGL_COUNT(names) - (api == TGL_ES1); i++)
        printf("glGetString 0x%04x\t%s\n", names[i], glGetString(names[i]));
    printf("extensions\t%s", api == TGL_CORE ? "" : (const char *)glGetString(GL_EXTENSIONS));
    for (GLint i = 0; api == TGL_CORE && i < tgl_test_integer(GL_NUM_EXTENSIONS); i++)
        printf("%s ", glGetStringi(GL_EXTENSIONS, (GLuint)i));
    putchar('\n');
}

/* Some queries need an object to ask about. */
static void make_objects(enum tgl_test_api api) {
    tgl_test_texture(4, 2, NULL);
    tgl_test_buffer(GL_ARRAY_BUFFER, 4, "data");
    if (api == TGL_ES1)
        return;
    tgl_test_vertex_array();
    program = tgl_test_link_and_use(tgl_test_program(GLSL(
                                                         100, attribute vec4 a; void main() { gl_Position = a; }),
                                                     GLSL(
                                                         100, uniform lowp vec4 c; void main() { gl_FragColor = c; })));
}

int main(int argc, char **argv) {
    static const char *const names[] = {
        [TGL_CORE] = "core", [TGL_COMPAT] = "compat", [TGL_ES1] = "es1", [TGL_ES2] = "es2"};
    enum tgl_test_api api = 0;
    while (argc == 2 && api < TGL_COUNT(names) && strcmp(argv[1], names[api]) != 0)
        api++;
    CHECK_THAT(argc == 2 && api < TGL_COUNT(names), "usage: gl-survey core|compat|es1|es2 < ENUMS");
    for (char line[32]; fgets(line, sizeof line, stdin);) {
        CHECK(enum_count < MAX_ENUMS);
        enums[enum_count++] = (GLenum)strtoul(line, NULL, 16);
    }

    const bool is_offered = tgl_test_has_api(api);
    printf("offered\t%s\n", is_offered ? "yes" : "no");
    if (!is_offered)
        return 0;
    const struct tgl_test_context context = tgl_test_context_create(api, TGL_PBUFFER, false, NULL);
    tgl_test_context_bind(&context);
    survey_strings(api);
    make_objects(api);
    CHECK_ERROR(GL_NO_ERROR);
    survey_queries(api);
    survey_capabilities();
    return 0;
}
