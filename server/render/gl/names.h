/* The client's names for objects, and the driver's. The map is one-to-one over all numbers, so a name that is nobody's
 * stays nobody's and the driver raises its own errors. Only pairs that differ are stored. */
#pragma once

#include "common/id_map.h"
#include "server/render/calls/call.h"

struct tgl_name_map {
    struct tgl_id_map to_driver, to_client;
};

void tgl_name_map_release(struct tgl_name_map *map);

GLuint tgl_name_to_driver(struct tgl_render_context *context, enum tgl_class class, GLuint name);
GLuint tgl_name_to_client(struct tgl_render_context *context, enum tgl_class class, GLuint name);

/* Pairs the client's choice with what the driver made. Returns the choice, or 0 if it made nothing. */
GLuint tgl_name_adopt(struct tgl_call *call, enum tgl_class class, GLuint chosen, GLuint made);
void tgl_names_adopt(struct tgl_call *call, enum tgl_class class, GLsizei count, const GLuint *made);

const GLuint *tgl_take_names(struct tgl_call *call, enum tgl_class class, GLsizei count);
GLuint *tgl_take_new_names(struct tgl_call *call, GLsizei count);
