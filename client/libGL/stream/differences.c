#include "client/libGL/stream/differences.h"

#include "client/libGL/stream/session.h"

#include <string.h>

enum {
    MAX_KEPT_SIZE = 2 * TGL_MOST_RECENT_UPLOAD,
    SAMPLES = 64,
    ALIKE_BITS = 12, /* The sign, the exponent and three more bits of a float. */
    LEAST_ALIKE_SAMPLES = 44,
};

bool tgl_differences_pay(void) {
    return tgl_session_round_trip_ns() >= TGL_NEARBY_NS;
}

/* The leading bits that the two have in common, over some of their words. 0 if too many of those are unlike. */
static unsigned likeness(const uint8_t *first, const uint8_t *second, uint64_t size) {
    /* A step that is coprime to the usual strides of vertices visits each of their fields. */
    const uint64_t words = size / sizeof(uint32_t), step = words / SAMPLES / 6 * 6 + 1;
    unsigned bits = 0, alike = 0;
    for (uint64_t i = 0; i < SAMPLES; i++) {
        uint32_t a, b;
        memcpy(&a, first + i * step % words * sizeof a, sizeof a);
        memcpy(&b, second + i * step % words * sizeof b, sizeof b);
        const unsigned common = a == b ? 32 : (unsigned)__builtin_clz(a ^ b);
        bits += common;
        alike += common >= ALIKE_BITS;
    }
    return alike >= LEAST_ALIKE_SAMPLES ? bits : 0;
}

struct tgl_recent_upload *tgl_recent_upload_like(struct tgl_recent_uploads *recent, const void *bytes, uint64_t size) {
    assert(size >= sizeof(uint32_t));
    struct tgl_recent_upload *best = NULL;
    unsigned most = 0;
    for (struct tgl_recent_upload *upload = recent->items; upload < recent->items + TGL_RECENT_UPLOADS; upload++) {
        const unsigned bits = upload->bytes && upload->size == size ? likeness(upload->bytes, bytes, size) : 0;
        if (bits > most) {
            most = bits;
            best = upload;
        }
    }
    return best;
}

static void drop(struct tgl_recent_uploads *recent, struct tgl_recent_upload *upload) {
    recent->size -= upload->size;
    free(upload->bytes);
    *upload = (struct tgl_recent_upload){0};
}

/* Drops the oldest until there is a free place, and room for that size. */
static struct tgl_recent_upload *make_room(struct tgl_recent_uploads *recent, uint64_t size) {
    for (;;) {
        struct tgl_recent_upload *vacant = NULL, *oldest = NULL;
        for (struct tgl_recent_upload *upload = recent->items; upload < recent->items + TGL_RECENT_UPLOADS; upload++) {
            if (!upload->bytes)
                vacant = upload;
            else if (!oldest || upload->serial < oldest->serial)
                oldest = upload;
        }
        if (!oldest || (vacant && recent->size + size <= MAX_KEPT_SIZE))
            return vacant;
        drop(recent, oldest);
    }
}

void tgl_recent_upload_keep(struct tgl_recent_uploads *recent, struct tgl_recent_upload *like, struct tgl_hash hash,
                            uint8_t *copy, uint64_t size) {
    assert(size <= TGL_MOST_RECENT_UPLOAD);
    if (like)
        drop(recent, like);
    struct tgl_recent_upload *place = make_room(recent, size);
    assert(place);
    *place = (struct tgl_recent_upload){.hash = hash, .size = size, .serial = ++recent->serial};
    place->bytes = copy;
    recent->size += size;
}

void tgl_recent_uploads_release(struct tgl_recent_uploads *recent) {
    for (int i = 0; i < TGL_RECENT_UPLOADS; i++)
        drop(recent, &recent->items[i]);
}
