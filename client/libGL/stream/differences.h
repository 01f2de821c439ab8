/* Finds an earlier upload that a new one is much like, as the vertices of an animation are like the last frame's. The
 * exclusive or of the two is mostly zero bits, which the link compresses far better than the data itself.
 *
 * Invariant: a copy here has exactly the bytes sent under its hash, so a slot with that hash is a true base. */
#pragma once

#include "common/store.h"

enum {
    TGL_RECENT_UPLOADS = 64,
    TGL_LEAST_RECENT_UPLOAD = 1024, /* A frame may have hundreds that are smaller, which would push the others out. */
    TGL_MOST_RECENT_UPLOAD = 8 << 20,
};

struct tgl_recent_upload {
    struct tgl_hash hash;
    uint8_t *bytes; /* NULL for a free place. */
    uint64_t size, serial;
};

/* Zeroed memory holds none. */
struct tgl_recent_uploads {
    struct tgl_recent_upload items[TGL_RECENT_UPLOADS];
    uint64_t size, serial;
};

/* False on a link that is too near to be compressed, where differences would only cost time. */
bool tgl_differences_pay(void);

/* NULL if none is alike enough. */
struct tgl_recent_upload *tgl_recent_upload_like(struct tgl_recent_uploads *recent, const void *bytes, uint64_t size);
/* Takes over a copy from malloc(), in place of the upload that it was like, if there was one. */
void tgl_recent_upload_keep(struct tgl_recent_uploads *recent, struct tgl_recent_upload *like, struct tgl_hash hash,
                            uint8_t *copy, uint64_t size);
void tgl_recent_uploads_release(struct tgl_recent_uploads *recent);
