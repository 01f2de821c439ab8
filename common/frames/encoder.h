/* Turns the difference between two pictures into the parts of a frame. One thread at a time. */
#pragma once

#include "common/frames/tiles.h"
#include "proto/frames.pb-c.h"

#include <stdbool.h>

/* Where parts go. Every part is one call of `emit`, after one of `reserve` if it has a payload. */
struct tgl_part_sink {
    uint8_t *(*reserve)(void *user, size_t capacity); /* At most 1 MiB. */
    void (*emit)(void *user, Tgl__FramePart *part, size_t payload_size);
    void *user;
};

struct tgl_frame_encoder;

struct tgl_frame_encoder *tgl_frame_encoder_new(struct tgl_part_sink sink);
void tgl_frame_encoder_free(struct tgl_frame_encoder *encoder);

/* Emits at least one part. `previous` is NULL, or the picture of the same size that the client has. */
void tgl_frame_encode(struct tgl_frame_encoder *encoder, const struct tgl_picture *picture,
                      const struct tgl_picture *previous);
