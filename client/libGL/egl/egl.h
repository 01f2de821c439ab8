/* EGL 1.5. The functions bear their public names, but are not exported: libglvnd asks for each. Any thread. */
#pragma once

#include "client/libGL/platform/handle.h"

#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>

/* Every function begins with this or with a function of display.h that does. It clears the thread's error. */
void tgl_egl_begin(const char *command);

/* Names the label that debug messages of this call carry. */
void tgl_egl_concern(const void *object);

/* Sets the thread's error and tells the app's debug callback why. Returns EGL_FALSE, or NULL. */
EGLBoolean tgl_egl_fail(EGLint error, const char *cause);
void *tgl_egl_refuse(EGLint error, const char *cause);

/* A list of EGLint or of EGLAttrib, whichever the function takes. Both may be NULL. */
struct tgl_egl_attributes {
    const EGLint *narrow;
    const EGLAttrib *wide;
};

#define TGL_EGL_NARROW(list) ((struct tgl_egl_attributes){.narrow = (list)})
#define TGL_EGL_WIDE(list) ((struct tgl_egl_attributes){.wide = (list)})

/* Takes the next pair; false at the end. */
bool tgl_egl_attributes_next(struct tgl_egl_attributes *attributes, EGLAttrib *name, EGLAttrib *value);

/* The API that eglBindAPI chose in this thread. */
EGLenum tgl_egl_api(void);

/* Tells libglvnd that this thread's next eglGetError is ours to answer. */
void tgl_egl_claim_error(void);
