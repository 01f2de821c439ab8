/* The driver is the judge of how many values each parameter name has. */
#include <criterion/criterion.h>

#include "common/gl/pnames.h"
#include "common/util.h"
#include "server/render/device/device.h"

enum { ROOM = 1024, UNWRITTEN = 0xA5 }; /* No initial state is made of such bytes. */

static bool is_written(const GLint *values, size_t count) {
    for (size_t i = 0; i < count * sizeof *values; i++)
        if (((const uint8_t *)values)[i] != UNWRITTEN)
            return true;
    return false;
}

static void get_state(GLenum pname, GLint *values) {
    tglr_gl.GetIntegerv(pname, values);
}

static void get_indexed_state(GLenum pname, GLint *values) {
    tglr_gl.GetIntegeri_v(pname, 0, values);
}

static void get_texture_state(GLenum pname, GLint *values) {
    tglr_gl.GetTexParameteriv(GL_TEXTURE_2D, pname, values);
    tglr_gl.GetTexLevelParameteriv(GL_TEXTURE_2D, 0, pname, values);
    tglr_gl.GetTexEnviv(GL_TEXTURE_ENV, pname, values);
    tglr_gl.GetTexGeniv(GL_S, pname, values);
}

static void get_vertex_state(GLenum pname, GLint *values) {
    tglr_gl.GetLightfv(GL_LIGHT0, pname, (GLfloat *)values); /* GLES 1 has no integer form. */
    tglr_gl.GetMaterialiv(GL_FRONT, pname, values);
    tglr_gl.GetVertexAttribiv(1, pname, values);
}

static unsigned check_every_pname(void (*get)(GLenum, GLint *)) {
    static GLint values[ROOM];
    unsigned answered = 0;
    memset(values, UNWRITTEN, sizeof values);
    for (GLenum pname = 1; pname <= UINT16_MAX; pname++) {
        /* These belong to Windows, and Mesa crashes on them elsewhere. */
        if (pname != GL_DEVICE_LUID_EXT && pname != GL_DEVICE_NODE_MASK_EXT)
            get(pname, values);
        if (!is_written(values, 1))
            continue;
        answered++;
        const unsigned count = TGL_MIN(tgl_pname_count(pname), ROOM);
        cr_expect(!is_written(values + count, ROOM - count), "0x%04x has more than %u values", pname, count);
        memset(values, UNWRITTEN, sizeof values);
    }
    return answered;
}

Test(pnames, have_room_for_all_that_the_driver_writes) {
    char error[TGL_REASON_SIZE];
    struct tglr_device *device = NULL;
    for (int index = 0; !device && index < TGLR_MAX_DEVICES; index++)
        device = tglr_device_open(index, error);
    cr_assert(device, "%s", error);
    const Tgl__ContextCreate requests[] = {{.major = 1}, {.es = true, .major = 1}, {.es = true, .major = 2}};
    for (size_t i = 0; i < TGL_COUNT(requests); i++) {
        /* Debian 13's Mesa is built without ES 1. */
        if (requests[i].es && requests[i].major == 1 && !device->description.es1_version)
            continue;
        EGLContext context = tglr_device_create_context(device, &requests[i], EGL_NO_CONTEXT);
        cr_assert(context && eglMakeCurrent(device->display, device->first_surface, device->first_surface, context));
        cr_assert_gt(check_every_pname(get_state), 100);
        cr_assert_gt(check_every_pname(get_texture_state), 5);
        cr_assert_gt(check_every_pname(get_vertex_state), 0);
        check_every_pname(get_indexed_state);
    }
    tglr_device_close(device);
}
