/* The limits of a context, and the state that apps often read back. A value that a call may or may not have changed
 * is forgotten, and learnt again when the app asks for it. */
#pragma once

#include "common/gl/pixel_layout.h"
#include "common/id_map.h"
#include "proto/telegl.pb-c.h"

struct tgl_context;

/* Sets of state, as masks. The low bits stand for the first of tgl_mirrored_pnames. */
enum { TGL_STATE_BITS = 61 };
#define TGL_STATE_TEXTURES (UINT64_C(1) << 61)
#define TGL_STATE_QUERIES (UINT64_C(1) << 62)
#define TGL_STATE_FRONT (UINT64_C(1) << 63)

struct tgl_mirror {
    struct tgl_id_map values; /* By pname; only those that the context has. */
    uint64_t unknown, touched;
};

void tgl_mirror_init(struct tgl_context *ctx, const Tgl__ContextInfo *info);
void tgl_mirror_release(struct tgl_mirror *mirror);

bool tgl_state_exists(struct tgl_context *ctx, GLenum pname);
/* False if it is not known. */
bool tgl_state_peek(struct tgl_context *ctx, GLenum pname, GLint *value);
/* Asks if it must. The fallback is for a context without that state. */
GLint tgl_state_integer(struct tgl_context *ctx, GLenum pname, GLint fallback);

/* Asks for a single value, whatever is thought to be known. */
void tgl_state_learn(struct tgl_context *ctx, GLenum pname);

/* For calls that display lists hold. */
void tgl_state_set(struct tgl_context *ctx, GLenum pname, const GLint *values);
void tgl_state_set_floats(struct tgl_context *ctx, GLenum pname, const GLfloat *values);
void tgl_state_forget(struct tgl_context *ctx, GLenum pname);
/* For those that always run at once. */
void tgl_state_store(struct tgl_context *ctx, GLenum pname, const GLint *values);
void tgl_state_drop(struct tgl_context *ctx, GLenum pname);

void tgl_state_forget_attributes(struct tgl_context *ctx);

bool tgl_state_answer(struct tgl_context *ctx, GLenum pname, GLenum type, void *data);
void tgl_state_get_integers(struct tgl_context *ctx, GLenum pname, GLint *data);
void tgl_state_get_floats(struct tgl_context *ctx, GLenum pname, GLfloat *data);
GLboolean tgl_state_is_enabled(struct tgl_context *ctx, GLenum cap);
void tgl_state_enable(struct tgl_context *ctx, GLenum cap, bool enabled);
