/* Proxy textures, by which an app asks whether an image would fit. The answers about one depend only on the call that
 * last tried it, so they are remembered under that call's form, as for any property (state/property.h).
 *
 * Invariant: a call on a proxy target either sets the property of its level, or makes all of them unknown. */
#pragma once

#include "client/libGL/gl/texture_units.h"

bool tgl_target_is_proxy(GLenum target);

/* `form` holds the call's other arguments. */
void tgl_proxy_image(struct tgl_context *ctx, GLenum target, GLint level, struct tgl_extent extent, tgl_key form);
void tgl_proxies_forget(struct tgl_context *ctx);
/* After a call that defines an image, whatever its target. */
void tgl_proxies_note_call(struct tgl_context *ctx, GLenum target);
tgl_key tgl_proxy_level_key(struct tgl_context *ctx, GLenum target, GLint level);
