/* Paints the parts of one surface's frames, in their order. It trusts nothing in them. One thread at a time. */
#pragma once

#include "common/frames/damage.h"
#include "proto/frames.pb-c.h"

struct tgl_frame_decoder;

struct tgl_frame_decoder *tgl_frame_decoder_new(void);
void tgl_frame_decoder_free(struct tgl_frame_decoder *decoder);

/* The canvas has memory for whole tiles, past its width and height. Returns NULL, or what is wrong with the part; some
 * of its tiles may have been painted by then. */
const char *tgl_frame_decode(struct tgl_frame_decoder *decoder, const Tgl__FramePart *part, const uint8_t *payload,
                             size_t payload_size, const struct tgl_picture *canvas, struct tgl_damage *damage);
