/* The table of the context state that the client mirrors. It drives what a new context is asked for, the validation of
 * the calls that set state, the answers to queries, and the attribute stacks. To mirror more state, add a row here and
 * name every call that changes it in proto/annotations/client/state.txt. */
#pragma once

#include "common/gl/gl.h"

/* Some state exists several times, or is read by a function other than glGet. */
enum tgl_state_scope {
    TGL_GLOBAL,
    TGL_PER_TEXTURE_UNIT,
    TGL_PER_TEXTURE_ENVIRONMENT, /* glGetTexEnv */
    TGL_PER_LIGHT,               /* glGetLight */
    TGL_PER_MATERIAL_FACE,       /* glGetMaterial */
};
enum { TGL_MIRRORED_UNITS = 8, TGL_MIRRORED_LIGHTS = 8 };

enum tgl_state_type {
    TGL_CAPABILITY, /* Set by glEnable. */
    TGL_INTEGER,    /* Enums and booleans too. */
    TGL_FLOAT,
    TGL_NORMALIZED,        /* A float that integer queries scale, such as a colour. */
    TGL_NORMALIZED_DOUBLE, /* The same, kept as a double. */
};

/* The functions that take the name of the state as an argument. */
enum tgl_state_setter {
    TGL_BY_OWN_FUNCTION,
    TGL_BY_FOG,
    TGL_BY_HINT,
    TGL_BY_LIGHT_MODEL,
    TGL_BY_PATCH_PARAMETER,
    TGL_BY_PIXEL_STORE,
    TGL_BY_PIXEL_TRANSFER,
    TGL_BY_POINT_PARAMETER,
};

enum {
    /* Only with the fixed-function pipeline. Mesa reports some of it elsewhere too, where no call can change it. */
    TGL_STATE_LEGACY = 1 << 0,
    /* Drivers differ on which attribute groups hold it, so any glPopAttrib may or may not restore it. */
    TGL_STATE_LOOSE_GROUPS = 1 << 1,
    /* What a query returns is clamped by other state, so it does not tell what was set. */
    TGL_STATE_CLAMPED_ON_READ = 1 << 2,
    /* There is one for each draw buffer or viewport, and the row is the first. */
    TGL_STATE_INDEXED = 1 << 3,
    /* Its groups are those of glPushClientAttrib. */
    TGL_STATE_CLIENT = 1 << 4,
};

/* In a list of choices: those after it need at least this version. */
#define TGL_SINCE(version) (0xFF00 | (version))
enum { TGL_END_OF_CHOICES = 0xFFFF };

struct tgl_state_row {
    uint16_t pname;
    uint8_t type, count;
    GLbitfield groups; /* The attribute groups that hold it. */
    /* The values that every driver accepts and keeps as they are: these choices, or else this range. Any other value
     * may be refused or clamped, and makes the state unknown. */
    double least, most;
    const uint16_t *choices;
    uint8_t flags, setter, scope;
};

extern const struct tgl_state_row tgl_state_rows[];
extern const unsigned tgl_state_row_count;
