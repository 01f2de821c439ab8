/* Walks every enum of the registry through glGet and glIsEnabled, and finds those that wait more than once. */
#include "tests/support/scenario.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VALUES = 1 << 14, ENUMS = 1 << 16, NAME_SIZE = 96 };

/* The headers of desktop GL lack these. */
enum {
    GL_GPU_DISJOINT_EXT = 0x8FBB,
    GL_TEXTURE_GEN_STR_OES = 0x8D60,
    GL_TEXTURE_EXTERNAL_OES = 0x8D65,
};

/* docs/compatibility.md gives the reason for each group. */
static const GLenum always_asked[] = {
    /* They change with no call. */
    GL_TIMESTAMP,
    GL_GPU_DISJOINT_EXT,
    GL_DEBUG_LOGGED_MESSAGES,
    GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH,
    GL_VBO_FREE_MEMORY_ATI,
    GL_TEXTURE_FREE_MEMORY_ATI,
    GL_RENDERBUFFER_FREE_MEMORY_ATI,
    GL_GPU_MEMORY_INFO_CURRENT_AVAILABLE_VIDMEM_NVX,
    GL_GPU_MEMORY_INFO_EVICTION_COUNT_NVX,
    GL_GPU_MEMORY_INFO_EVICTED_MEMORY_NVX,
    /* Any vertex may change them. */
    GL_CURRENT_FOG_COORD,
    GL_CURRENT_INDEX,
    GL_CURRENT_SECONDARY_COLOR,
    GL_CURRENT_TEXTURE_COORDS,
    GL_EDGE_FLAG,
    /* They belong to whatever unit, matrix, array, texture or program is current, by an old extension's name. */
    GL_CURRENT_RASTER_TEXTURE_COORDS,
    GL_CURRENT_MATRIX_ARB,
    GL_CURRENT_MATRIX_STACK_DEPTH_ARB,
    GL_TRANSPOSE_CURRENT_MATRIX_ARB,
    GL_VERTEX_ARRAY_COUNT_EXT,
    GL_NORMAL_ARRAY_COUNT_EXT,
    GL_COLOR_ARRAY_COUNT_EXT,
    GL_INDEX_ARRAY_COUNT_EXT,
    GL_TEXTURE_COORD_ARRAY_COUNT_EXT,
    GL_EDGE_FLAG_ARRAY_COUNT_EXT,
    GL_TEXTURE_BUFFER_DATA_STORE_BINDING,
    GL_TEXTURE_BUFFER_FORMAT_ARB,
    GL_TEXTURE_GEN_STR_OES,
    GL_TEXTURE_EXTERNAL_OES,
    GL_FRAGMENT_SHADER_DISCARDS_SAMPLES_EXT,
};

static char names[ENUMS][NAME_SIZE];

static void read_registry(void) {
    FILE *registry = fopen(TGL_GL_REGISTRY, "r");
    CHECK(registry);
    for (char line[1024]; fgets(line, sizeof line, registry);) {
        const char *value = strstr(line, "<enum value=\"0x"), *name = strstr(line, " name=\"");
        const unsigned long number = value && name ? strtoul(strchr(value, '"') + 1, NULL, 16) : 0;
        if (number && number < ENUMS && !names[number][0])
            CHECK_EQ(sscanf(name, " name=\"%95[^\"]", names[number]), 1);
    }
    fclose(registry);
    /* Mesa crashes on these. */
    names[GL_DEVICE_LUID_EXT][0] = names[GL_DEVICE_NODE_MASK_EXT][0] = '\0';
}

static void get_integers(GLenum pname) {
    static GLint values[MOST_VALUES];
    glGetIntegerv(pname, values);
}

static void get_floats(GLenum pname) {
    static GLfloat values[MOST_VALUES];
    glGetFloatv(pname, values);
}

static void get_enabled(GLenum pname) {
    glIsEnabled(pname);
}

static bool is_always_asked(void (*get)(GLenum), GLenum pname) {
    /* Drivers round a matrix to integers each in their own way. Mesa's glIsEnabled takes one name that is no
     * capability. */
    if ((get == get_integers && strstr(names[pname], "_MATRIX")) ||
        (get == get_enabled && pname == GL_SAMPLE_COVERAGE_INVERT))
        return true;
    for (size_t i = 0; i < TGL_COUNT(always_asked); i++)
        if (always_asked[i] == pname)
            return true;
    return false;
}

/* Returns how many names the context has. A frame's usual calls come between the two queries. */
static int walk(void (*get)(GLenum), int *waiting) {
    int valid = 0;
    for (GLenum pname = 1; pname < ENUMS; pname++) {
        if (!names[pname][0] || (get(pname), glGetError()))
            continue;
        valid++;
        glClear(GL_COLOR_BUFFER_BIT);
        glEnable(GL_BLEND);
        const uint64_t before = tgl_scenario_round_trips();
        get(pname);
        if (tgl_scenario_round_trips() != before && !is_always_asked(get, pname))
            *waiting += fprintf(stderr, "%s waits twice\n", names[pname]) > 0;
    }
    return valid;
}

static void walk_registry(void) {
    read_registry();
    int waiting = 0;
    CHECK(walk(get_integers, &waiting) > 100);
    CHECK(walk(get_floats, &waiting) > 100);
    CHECK(walk(get_enabled, &waiting) > 8);
    CHECK_EQ(waiting, 0);
}

/* It has every name of a core context too. */
TGL_SCENARIO(pnames, wait_once_in_a_compatibility_context, .api = TGL_COMPAT, .telegl_only = true) {
    walk_registry();
}

TGL_SCENARIO(pnames, wait_once_in_gles, .api = TGL_ES2, .telegl_only = true) {
    walk_registry();
}

static void observe_seldom_state(void) {
    static const GLenum pnames[] = {
        GL_CURRENT_RASTER_POSITION, GL_MAP1_GRID_SEGMENTS,         GL_FOG_INDEX,
        GL_PIXEL_MAP_R_TO_R_SIZE,   GL_CLAMP_VERTEX_COLOR,         GL_PACK_INVERT_MESA,
        GL_DEBUG_GROUP_STACK_DEPTH, GL_TRANSFORM_FEEDBACK_BINDING, GL_PROGRAM_PIPELINE_BINDING};
    for (size_t i = 0; i < TGL_COUNT(pnames); i++) {
        GLint values[4] = {0};
        glGetIntegerv(pnames[i], values);
        CHECK_ROUND_TRIPS(0, glGetIntegerv(pnames[i], values));
        OBSERVE("0x%x is %d", pnames[i],
                pnames[i] == GL_TRANSFORM_FEEDBACK_BINDING || pnames[i] == GL_PROGRAM_PIPELINE_BINDING ? values[0] != 0
                                                                                                       : values[0]);
    }
}

TGL_SCENARIO(pnames, what_was_asked_once_follows_calls_lists_and_stacks, .api = TGL_COMPAT) {
    GLuint feedback, pipeline;
    glGenTransformFeedbacks(1, &feedback);
    glGenProgramPipelines(1, &pipeline);
    observe_seldom_state();
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
    glNewList(1, GL_COMPILE);
    glWindowPos2i(7, 3);
    glMapGrid1f(5, 0, 1);
    glFogi(GL_FOG_INDEX, 3);
    glPixelMapfv(GL_PIXEL_MAP_R_TO_R, 2, (const GLfloat[]){0, 1});
    glClampColor(GL_CLAMP_VERTEX_COLOR, GL_FALSE);
    glPixelStorei(GL_PACK_INVERT_MESA, GL_TRUE);
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, "group");
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
    glBindProgramPipeline(pipeline);
    glEndList();
    observe_seldom_state();
    glCallList(1);
    observe_seldom_state();
    glPopAttrib();
    glPopClientAttrib();
    observe_seldom_state();
    glDeleteTransformFeedbacks(1, &feedback);
    glDeleteProgramPipelines(1, &pipeline);
    observe_seldom_state();
}

TGL_SCENARIO(pnames, a_name_that_the_driver_lacks_is_asked_once) {
    GLint value = 7;
    glEnable(GL_TEXTURE_WIDTH);
    glGetIntegerv(GL_MAX_SHADER_COMPILER_THREADS_KHR, &(GLint){0});
    CHECK_ERROR(GL_INVALID_ENUM);
    CHECK_RAISES(GL_NO_ERROR, glGetIntegerv(GL_MAX_SHADER_COMPILER_THREADS_KHR, &(GLint){0}));
    for (int round = 0; round < 3; round++)
        CHECK_ROUND_TRIPS(!round, CHECK_RAISES(GL_INVALID_ENUM, glGetIntegerv(GL_TEXTURE_WIDTH, &value)));
    CHECK_EQ(value, 7);
    /* An older error still comes first. */
    glClear(1);
    glGetIntegerv(GL_TEXTURE_WIDTH, &value);
    CHECK_ERROR(GL_INVALID_VALUE);
}

TGL_SCENARIO(pnames, follow_an_enable_that_only_some_drivers_take, .api = TGL_COMPAT) {
    glEnable(GL_SAMPLE_COVERAGE_INVERT);
    OBSERVE("the error is 0x%x", glGetError());
    OBSERVE("the value is %d", tgl_test_integer(GL_SAMPLE_COVERAGE_INVERT));
}

static bool is_valid_at(GLfloat x, GLfloat z) {
    GLboolean is_valid;
    glRasterPos3f(x, 0, z);
    glGetBooleanv(GL_CURRENT_RASTER_POSITION_VALID, &is_valid);
    return is_valid;
}

TGL_SCENARIO(pnames, whether_a_raster_position_is_valid_is_asked_only_in_doubt, .api = TGL_COMPAT) {
    glMatrixMode(GL_PROJECTION);
    glFrustum(-1, 1, -1, 1, 1, 10);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, 0, -2);
    CHECK_ROUND_TRIPS(0, CHECK(is_valid_at(1.9F, 0)); CHECK(!is_valid_at(2.1F, 0)); CHECK(!is_valid_at(0, 5)));
    CHECK_ROUND_TRIPS(1, OBSERVE("on the edge: %d", is_valid_at(2, 0)));
    glClipPlane(GL_CLIP_PLANE1, (const GLdouble[]){-1, 0, 0, 0});
    glEnable(GL_CLIP_PLANE1);
    CHECK(!is_valid_at(1, 0));
}
