/* Textures: which one a call works on, its storage, what it holds, and reading it back. The worker keeps no image
 * sizes. It asks the driver, so the room for a download is right whatever the client believes. */
#pragma once

#include "server/render/calls/downloads.h"
#include "server/render/gl/session_state.h"

/* The first step of storage.h. */
bool tglr_texture_choose(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum target);
/* The second. An image that goes into a display list is counted each time that the list runs. */
bool tglr_texture_allow_image(struct tglr_call *call, GLint level, GLenum format, int dimensions, GLsizei width,
                              GLsizei height, GLsizei depth);
bool tglr_texture_allow_mipmaps(struct tglr_call *call);

/* After glTexBuffer or glTextureView, for which the texture was chosen: it holds that object's storage. */
void tglr_texture_borrows(struct tglr_call *call, enum tgl_class kind, GLuint driver_name);

struct tglr_download tglr_download_texture(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                                           GLenum target, GLint level, GLenum format, GLenum type);
struct tglr_download tglr_download_compressed(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                                              GLenum target, GLint level);
/* For the two functions that read part of a level. Always true. */
bool tglr_download_part(struct tglr_call *call, struct tglr_download *download, GLuint texture, GLint level,
                        GLsizei width, GLsizei height, GLsizei depth);

/* eglBindTexImage or eglReleaseTexImage. */
void tglr_texture_bind_surface(struct tglr_call *call, GLuint surface, GLboolean bind);
