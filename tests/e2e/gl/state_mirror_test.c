/* Seeded random calls, bad ones among them. Whatever the client answers from its mirror must be what the driver says.
 */
#include "tests/e2e/programs/shaders.h"
#include "tests/support/random.h"

enum { STEPS = 6000, OBJECTS = 4 };
enum kind { BUFFERS, TEXTURES, ARRAYS, FRAMEBUFFERS, RENDERBUFFERS, PROGRAMS, KINDS };

static struct tgl_random numbers;
/* The two runs may pick different names, so objects are known by their place here. The first is always 0. */
static GLuint objects[KINDS][OBJECTS];

#define PICK(array) TGL_RANDOM_PICK(&numbers, array)
#define ONE_OF(...) PICK(((const GLenum[]){__VA_ARGS__}))

static int below(int limit) {
    return tgl_random_below(&numbers, limit);
}

static const GLenum capabilities[] = {GL_BLEND,
                                      GL_CULL_FACE,
                                      GL_DEPTH_TEST,
                                      GL_SCISSOR_TEST,
                                      GL_STENCIL_TEST,
                                      GL_DITHER,
                                      GL_LIGHTING,
                                      GL_TEXTURE_2D,
                                      GL_PRIMITIVE_RESTART,
                                      GL_PRIMITIVE_RESTART_FIXED_INDEX,
                                      GL_FRAMEBUFFER_SRGB,
                                      GL_MULTISAMPLE,
                                      GL_VERTEX_ARRAY,
                                      GL_TEXTURE_COORD_ARRAY,
                                      GL_RED};
static const GLenum store_modes[] = {GL_PACK_ALIGNMENT,
                                     GL_UNPACK_ALIGNMENT,
                                     GL_UNPACK_ROW_LENGTH,
                                     GL_PACK_SKIP_ROWS,
                                     GL_PACK_IMAGE_HEIGHT,
                                     GL_UNPACK_SWAP_BYTES,
                                     GL_RED};
static const GLenum buffer_targets[] = {GL_ARRAY_BUFFER,
                                        GL_ELEMENT_ARRAY_BUFFER,
                                        GL_PIXEL_PACK_BUFFER,
                                        GL_PIXEL_UNPACK_BUFFER,
                                        GL_UNIFORM_BUFFER,
                                        GL_QUERY_BUFFER,
                                        GL_RED};
static const GLenum factors[] = {GL_ONE, GL_ZERO, GL_SRC_ALPHA, GL_SRC_ALPHA_SATURATE, GL_SRC1_COLOR, GL_RED};
static const GLenum equations[] = {GL_FUNC_ADD, GL_MIN, GL_FUNC_SUBTRACT, GL_MULTIPLY_KHR, GL_RED};
static const GLenum values[] = {GL_VIEWPORT,
                                GL_SCISSOR_BOX,
                                GL_COLOR_CLEAR_VALUE,
                                GL_COLOR_WRITEMASK,
                                GL_DEPTH_WRITEMASK,
                                GL_DEPTH_FUNC,
                                GL_CULL_FACE_MODE,
                                GL_FRONT_FACE,
                                GL_MATRIX_MODE,
                                GL_ACTIVE_TEXTURE,
                                GL_CLIENT_ACTIVE_TEXTURE,
                                GL_BLEND_SRC_RGB,
                                GL_BLEND_DST_ALPHA,
                                GL_BLEND_EQUATION_RGB,
                                GL_BLEND_EQUATION_ALPHA,
                                GL_PRIMITIVE_RESTART_INDEX,
                                GL_LIST_INDEX,
                                GL_LIST_MODE,
                                GL_CLIENT_ATTRIB_STACK_DEPTH,
                                GL_VERTEX_ARRAY_SIZE,
                                GL_VERTEX_ARRAY_STRIDE};
static const struct binding {
    GLenum name;
    enum kind kind;
} bindings[] = {
    {GL_ARRAY_BUFFER_BINDING, BUFFERS},
    {GL_ELEMENT_ARRAY_BUFFER_BINDING, BUFFERS},
    {GL_PIXEL_PACK_BUFFER_BINDING, BUFFERS},
    {GL_PIXEL_UNPACK_BUFFER_BINDING, BUFFERS},
    {GL_UNIFORM_BUFFER_BINDING, BUFFERS},
    {GL_QUERY_BUFFER_BINDING, BUFFERS},
    {GL_TEXTURE_BINDING_2D, TEXTURES},
    {GL_TEXTURE_BINDING_CUBE_MAP, TEXTURES},
    {GL_VERTEX_ARRAY_BINDING, ARRAYS},
    {GL_DRAW_FRAMEBUFFER_BINDING, FRAMEBUFFERS},
    {GL_READ_FRAMEBUFFER_BINDING, FRAMEBUFFERS},
    {GL_RENDERBUFFER_BINDING, RENDERBUFFERS},
    {GL_CURRENT_PROGRAM, PROGRAMS},
};

static void replace_object(enum kind kind, int place) {
    static const PFNGLGENBUFFERSPROC make[] = {glGenBuffers, glGenTextures, glGenVertexArrays, glGenFramebuffers,
                                               glGenRenderbuffers};
    static const PFNGLDELETEBUFFERSPROC delete[] = {glDeleteBuffers, glDeleteTextures, glDeleteVertexArrays,
                                                    glDeleteFramebuffers, glDeleteRenderbuffers};
    const GLuint old = objects[kind][place];
    make[kind](1, &objects[kind][place]);
    delete[kind](1, &old);
}

/* C leaves the order of a call's arguments open, but both runs are of one binary. */
static void change_value(void) {
    switch (below(17)) {
    case 0: glEnable(PICK(capabilities)); break;
    case 1: glDisable(PICK(capabilities)); break;
    case 2: (below(2) ? glEnablei : glDisablei)(ONE_OF(GL_BLEND, GL_SCISSOR_TEST, GL_DITHER), ONE_OF(0, 1, 99)); break;
    case 3: glViewport(below(9) - 4, ONE_OF(0, 3, 1 << 20), below(9) - 1, ONE_OF(5, 64, 1 << 20)); break;
    case 4: glScissor(below(9) - 4, below(9), below(9) - 1, below(9)); break;
    case 5: glClearColor(below(5) / 2.F - 0.5F, below(2), 0.25F, 1); break;
    case 6: glColorMask(below(3), below(2), below(2), below(2)); break;
    case 7: glDepthMask(below(3)), glDepthFunc(GL_NEVER + below(10)); break;
    case 8: glCullFace(ONE_OF(GL_FRONT, GL_BACK, GL_LEFT)), glFrontFace(GL_CW + below(3)); break;
    case 9: glMatrixMode(ONE_OF(GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE, GL_MATRIX0_ARB, GL_RED)); break;
    case 10: glActiveTexture(GL_TEXTURE0 + ONE_OF(0, 0, 1, 2, 20, 5000)); break;
    case 11: glBlendFunc(PICK(factors), PICK(factors)); break;
    case 12: glBlendFuncSeparatei(ONE_OF(0, 1, 99), PICK(factors), GL_ONE, GL_ONE, PICK(factors)); break;
    case 13: below(2) ? glBlendEquation(PICK(equations)) : glBlendEquationSeparate(PICK(equations), GL_MAX); break;
    case 14: glPixelStorei(PICK(store_modes), below(10) - 1); break;
    case 15: glViewportIndexedf(below(2), 1.5F, 2, below(9) - 1, 4), glColorMaski(below(2), 1, 0, 1, below(2)); break;
    default: glPrimitiveRestartIndex(below(100)); break;
    }
}

static void change_binding(void) {
    const int place = below(OBJECTS);
    switch (below(13)) {
    case 0:
    case 1: glBindBuffer(PICK(buffer_targets), objects[BUFFERS][place]); break;
    case 2: glBindBufferBase(PICK(buffer_targets), ONE_OF(0, 1, 5000), objects[BUFFERS][place]); break;
    case 3:
        glBufferData(PICK(buffer_targets), below(50) - 5, NULL, ONE_OF(GL_STATIC_DRAW, GL_STREAM_READ, GL_RED));
        break;
    case 4: glBindTexture(ONE_OF(GL_TEXTURE_2D, GL_TEXTURE_CUBE_MAP, GL_RED), objects[TEXTURES][place]); break;
    case 5: glBindTextures(below(3), 1, &objects[TEXTURES][place]); break;
    case 6: glBindVertexArray(below(8) ? objects[ARRAYS][place] : UNKNOWN_NAME); break;
    case 7:
        glBindFramebuffer(ONE_OF(GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER, GL_RED),
                          objects[FRAMEBUFFERS][place]);
        break;
    case 8: glBindRenderbuffer(ONE_OF(GL_RENDERBUFFER, GL_RED), objects[RENDERBUFFERS][place]); break;
    case 9: glUseProgram(below(8) ? objects[PROGRAMS][place] : UNKNOWN_NAME); break;
    case 10:
        glVertexAttribPointer(ONE_OF(1, 2, 99), below(6), ONE_OF(GL_FLOAT, GL_BYTE, GL_RED), 0, below(9) - 1, NULL);
        break;
    case 11: (below(2) ? glEnableVertexAttribArray : glDisableVertexAttribArray)(ONE_OF(1, 2, 99)); break;
    default: replace_object(below(PROGRAMS), 1 + below(OBJECTS - 1)); break;
    }
}

/* What a popped stack does with an object that was deleted meanwhile is left open, so there is no deleting here. */
static void change_legacy_state(void) {
    switch (below(7)) {
    case 0:
        glPushAttrib(ONE_OF(GL_ALL_ATTRIB_BITS, GL_ENABLE_BIT, GL_COLOR_BUFFER_BIT, GL_TEXTURE_BIT | GL_VIEWPORT_BIT));
        change_value(), change_value(), change_value();
        glPopAttrib();
        break;
    case 1:
        /* Mesa pops the element buffer by its name, which for a deleted one may since have gone to another. */
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, PICK(objects[BUFFERS]));
        glPushClientAttrib(1 + below(3));
        glPixelStorei(PICK(store_modes), 2);
        glBindBuffer(PICK(buffer_targets), PICK(objects[BUFFERS]));
        glEnableClientState(PICK(capabilities));
        glPopClientAttrib();
        break;
    case 2:
        glNewList(below(4), ONE_OF(GL_COMPILE, GL_COMPILE_AND_EXECUTE, GL_RED));
        change_value(), change_value();
        glEndList();
        break;
    case 3: glCallList(below(5)); break;
    case 4: glBegin(ONE_OF(GL_POINTS, GL_RED)), change_value(), glEnd(); break;
    case 5: glClientActiveTexture(GL_TEXTURE0 + ONE_OF(0, 1, 99)); break;
    default: glVertexPointer(below(6), GL_FLOAT, below(9) - 1, NULL); break;
    }
}

static void observe_value(int step, GLenum name) {
    GLint integers[4] = {-7, -7, -7, -7};
    GLfloat floats[4] = {-7, -7, -7, -7};
    GLboolean booleans[4] = {7, 7, 7, 7};
    switch (below(4)) {
    case 0: glGetFloatv(name, floats); break;
    case 1: glGetBooleanv(name, booleans); break;
    default: glGetIntegerv(name, integers); break;
    }
    for (int i = 0; i < 4; i++)
        OBSERVE("step %d: 0x%x[%d] is %d, %g, %d", step, name, i, integers[i], floats[i], booleans[i]);
}

static void observe_binding(int step, const struct binding *binding) {
    const GLint name = tgl_test_integer(binding->name);
    int place = 0;
    while (place < OBJECTS && objects[binding->kind][place] != (GLuint)name)
        place++;
    /* A vertex array may hold on to a deleted buffer, whose name may be in use again. */
    if (binding->name != GL_ELEMENT_ARRAY_BUFFER_BINDING)
        OBSERVE("step %d: 0x%x is object %d", step, binding->name, place);
    else
        OBSERVE("step %d: there is %s element buffer", step, name ? "an" : "no");
}

static void observe_something(int step) {
    GLint value = -7;
    const GLenum capability = PICK(capabilities), target = PICK(buffer_targets);
    switch (below(9)) {
    case 0: OBSERVE("step %d: 0x%x is enabled: %d", step, capability, glIsEnabled(capability)); break;
    case 1: observe_value(step, below(2) ? PICK(store_modes) : capability); break;
    case 2:
    case 3: observe_value(step, PICK(values)); break;
    case 4:
    case 5: observe_binding(step, &PICK(bindings)); break;
    case 6:
        glGetBufferParameteriv(target, ONE_OF(GL_BUFFER_SIZE, GL_BUFFER_USAGE), &value);
        OBSERVE("step %d: the buffer at 0x%x has %d", step, target, value);
        break;
    case 7:
        glGetVertexAttribiv(1 + below(2), GL_VERTEX_ATTRIB_ARRAY_ENABLED + below(4), &value);
        OBSERVE("step %d: an attribute has %d", step, value);
        break;
    default: OBSERVE("step %d: error 0x%x", step, glGetError()); break;
    }
}

static void walk(unsigned seed, bool legacy) {
    numbers = tgl_random_seeded(seed);
    for (int place = 1; place < OBJECTS; place++) {
        for (enum kind kind = 0; kind < PROGRAMS; kind++)
            replace_object(kind, place);
        /* The first program does not link. */
        objects[PROGRAMS][place] = tgl_test_program(GLSL(
                                                        100, void main() { gl_Position = vec4(0); }),
                                                    place == 1 ? GLSL(100, void other(){}) : GLSL(100, void main(){}));
        glLinkProgram(objects[PROGRAMS][place]);
    }
    for (int step = 0; step < STEPS; step++) {
        const int choice = below(legacy ? 5 : 4);
        (choice < 2 ? change_value : choice < 4 ? change_binding : change_legacy_state)();
        observe_something(step);
    }
    glGetError();
}

TGL_SCENARIO(state_mirror, equals_the_driver_in_core) {
    walk(1, false);
}

TGL_SCENARIO(state_mirror, equals_the_driver_in_compatibility, .api = TGL_COMPAT) {
    walk(2, true);
}

TGL_SCENARIO(state_mirror, equals_the_driver_in_es, .api = TGL_ES2) {
    walk(3, false);
}
