/* The driver is the judge of how many values each parameter name has. */
#include <criterion/criterion.h>

#include "common/gl/pnames.h"
#include "server/render/calls/results.h"

enum { ROOM = 1024 };

static void get_state(GLenum pname, GLint *values) {
    tgl_gl.GetIntegerv(pname, values);
}

static void get_indexed_state(GLenum pname, GLint *values) {
    tgl_gl.GetIntegeri_v(pname, 0, values);
}

static void get_texture_state(GLenum pname, GLint *values) {
    tgl_gl.GetTexParameteriv(GL_TEXTURE_2D, pname, values);
    tgl_gl.GetTexLevelParameteriv(GL_TEXTURE_2D, 0, pname, values);
    tgl_gl.GetTexEnviv(GL_TEXTURE_ENV, pname, values);
    tgl_gl.GetTexGeniv(GL_S, pname, values);
}

static void get_vertex_state(GLenum pname, GLint *values) {
    tgl_gl.GetLightfv(GL_LIGHT0, pname, (GLfloat *)values); /* GLES 1 has no integer form. */
    tgl_gl.GetMaterialiv(GL_FRONT, pname, values);
    tgl_gl.GetVertexAttribiv(1, pname, values);
}

static unsigned check_every_pname(void (*get)(GLenum, GLint *)) {
    static GLint values[ROOM];
    unsigned answered = 0;
    tgl_out_mark_unwritten(values, sizeof values);
    for (GLenum pname = 1; pname <= UINT16_MAX; pname++) {
        /* These belong to Windows, and Mesa crashes on them elsewhere. */
        if (pname != GL_DEVICE_LUID_EXT && pname != GL_DEVICE_NODE_MASK_EXT)
            get(pname, values);
        if (!tgl_out_is_written(values, sizeof *values))
            continue;
        answered++;
        const unsigned count = TGL_MIN(tgl_pname_count(pname), ROOM);
        cr_expect(!tgl_out_is_written(values + count, (ROOM - count) * sizeof *values),
                  "0x%04x has more than %u values", pname, count);
        tgl_out_mark_unwritten(values, sizeof values);
    }
    return answered;
}

Test(pnames, have_room_for_all_that_the_driver_writes) {
    char error[TGL_REASON_SIZE];
    struct tgl_device *device = NULL;
    for (int index = 0; !device && index < TGL_MAX_DEVICES; index++)
        device = tgl_device_open(index, error);
    cr_assert(device, "%s", error);
    const Tgl__ContextCreate requests[] = {{.major = 1}, {.es = true, .major = 1}, {.es = true, .major = 2}};
    for (size_t i = 0; i < TGL_COUNT(requests); i++) {
        EGLContext context = tgl_device_create_context(device, &requests[i], EGL_NO_CONTEXT);
        cr_assert(context && eglMakeCurrent(device->display, device->first_surface, device->first_surface, context));
        cr_assert_gt(check_every_pname(get_state), 100);
        cr_assert_gt(check_every_pname(get_texture_state), 5);
        cr_assert_gt(check_every_pname(get_vertex_state), 0);
        check_every_pname(get_indexed_state);
    }
    tgl_device_close(device);
}
