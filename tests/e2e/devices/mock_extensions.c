#include "tests/e2e/devices/mock_extensions.h"

#include <string.h>

static struct tgl_mock_machine *machine;
static bool clamps_near, clamps_far;

void tgl_mock_extensions_start(struct tgl_mock_machine *record) {
    machine = record;
}

const GLubyte *tgl_mock_extensions_add(const GLubyte *list) {
    static char longer[1 << 15];
    if (!list)
        return NULL;
    snprintf(longer, sizeof longer,
             "%s GL_AMD_depth_clamp_separate GL_AMD_performance_monitor GL_ATI_meminfo GL_EXT_raster_multisample "
             "GL_NV_multisample_filter_hint GL_NV_representative_fragment_test",
             (const char *)list);
    return (const GLubyte *)longer;
}

/* What an extension that nobody has checked might do: change state that its calls do not name. */
static void surprise(void) {
    DRIVER(glDepthFunc)(GL_GREATER);
    DRIVER(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_MIRRORED_REPEAT);
}

static void raster_samples(TGL_UNUSED GLuint samples, TGL_UNUSED GLboolean has_fixed_locations) {
    surprise();
}

/* False for a capability that is the driver's. */
static bool set_capability(GLenum capability, bool is_enabled) {
    switch (capability) {
    case GL_DEPTH_CLAMP: clamps_near = clamps_far = is_enabled; return true;
    case GL_DEPTH_CLAMP_NEAR_AMD: clamps_near = is_enabled; return true;
    case GL_DEPTH_CLAMP_FAR_AMD: clamps_far = is_enabled; return true;
    case GL_REPRESENTATIVE_FRAGMENT_TEST_NV: surprise(); return true;
    default: return false;
    }
}

static void enable(GLenum capability) {
    if (!set_capability(capability, true))
        DRIVER(glEnable)(capability);
}

static void disable(GLenum capability) {
    if (!set_capability(capability, false))
        DRIVER(glDisable)(capability);
}

static GLboolean is_enabled(GLenum capability) {
    switch (capability) {
    case GL_DEPTH_CLAMP: return clamps_near || clamps_far;
    case GL_DEPTH_CLAMP_NEAR_AMD: return clamps_near;
    case GL_DEPTH_CLAMP_FAR_AMD: return clamps_far;
    default: return DRIVER(glIsEnabled)(capability);
    }
}

static void get_integers(GLenum pname, GLint *values) {
    if (pname >= GL_VBO_FREE_MEMORY_ATI && pname <= GL_RENDERBUFFER_FREE_MEMORY_ATI)
        memcpy(values, (const GLint[]){(GLint)pname, 2, 3, 4}, 4 * sizeof *values);
    else if (pname == GL_DEPTH_CLAMP)
        *values = is_enabled(pname);
    else
        DRIVER(glGetIntegerv)(pname, values);
}

static void hint(GLenum target, GLenum mode) {
    if (target != GL_MULTISAMPLE_FILTER_HINT_NV)
        DRIVER(glHint)(target, mode);
}

static void record(const GLuint *values, size_t count) {
    for (size_t i = 0; i < TGL_COUNT(machine->arguments); i++)
        machine->arguments[i] = i < count ? values[i] : 0;
}

static void delete_monitors(GLsizei count, const GLuint *monitors) {
    record(monitors, (size_t)count);
}

static void select_counters(TGL_UNUSED GLuint monitor, TGL_UNUSED GLboolean enables, TGL_UNUSED GLuint group,
                            GLint count, const GLuint *counters) {
    record(counters, (size_t)count);
}

static void get_counter_data(TGL_UNUSED GLuint monitor, TGL_UNUSED GLenum pname, TGL_UNUSED GLsizei room, GLuint *data,
                             GLint *written) {
    *data = 12;
    *written = sizeof *data;
}

static void import_image(TGL_UNUSED GLenum target, TGL_UNUSED GLeglImageOES image, const GLint *attributes) {
    record((const GLuint *)attributes, !attributes ? 0 : *attributes ? 3 : 1);
}

const struct tgl_mock_override tgl_mock_extension_overrides[] = {
    {"glDeletePerfMonitorsAMD", (void (*)(void))delete_monitors},
    {"glDisable", (void (*)(void))disable},
    {"glEGLImageTargetTexStorageEXT", (void (*)(void))import_image},
    {"glEnable", (void (*)(void))enable},
    {"glGetIntegerv", (void (*)(void))get_integers},
    {"glGetPerfMonitorCounterDataAMD", (void (*)(void))get_counter_data},
    {"glHint", (void (*)(void))hint},
    {"glIsEnabled", (void (*)(void))is_enabled},
    {"glRasterSamplesEXT", (void (*)(void))raster_samples},
    {"glSelectPerfMonitorCountersAMD", (void (*)(void))select_counters},
    {0},
};
