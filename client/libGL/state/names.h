/* The client picks the names of objects, so that making one needs no wait. The worker maps them to the driver's. */
#pragma once

#include "common/gl/gl.h"
#include "common/gl/wire.h"
#include "common/id_map.h"

struct tgl_context;

struct tgl_names {
    struct tgl_id_map live;
    GLuint last;
};

void tgl_names_release(struct tgl_names *names);

GLuint tgl_name_choose(struct tgl_context *ctx, enum tgl_class class);
void tgl_names_choose(struct tgl_context *ctx, enum tgl_class class, GLsizei count, GLuint *names);
void tgl_names_delete(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names);

/* The app uses a name of its own, which must then never be picked. */
void tgl_name_claim(struct tgl_context *ctx, enum tgl_class class, GLuint name);

/* True for 0, and for a live name that was picked here. */
bool tgl_name_is_chosen(struct tgl_context *ctx, enum tgl_class class, GLuint name);

/* A texture takes the target that it is first used with. A negative index is a target that cannot be told. Returns
 * whether the texture is known to have this target. */
bool tgl_texture_adopt_target(struct tgl_context *ctx, GLuint name, int target_index);
