/* Mirrors the parameters of lights and materials. */
#pragma once

#include "client/libGL/state/setters.h"

void tgl_light_set(struct tgl_context *ctx, GLenum light, GLenum pname, struct tgl_parameter_values given);
void tgl_material_set(struct tgl_context *ctx, GLenum face, GLenum pname, struct tgl_parameter_values given);

struct tgl_state_cell tgl_light_cell(struct tgl_context *ctx, GLenum light, GLenum pname);
/* No cell while glColor may be changing the material. */
struct tgl_state_cell tgl_material_cell(struct tgl_context *ctx, GLenum face, GLenum pname);

bool tgl_light_get(struct tgl_context *ctx, GLenum light, GLenum pname, GLenum type, void *data);
