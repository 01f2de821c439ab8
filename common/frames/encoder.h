/* Knows what the client has of one surface, and picks the tiles to send. One thread at a time. */
#pragma once

#include "common/frames/part_writer.h"

/* A tile that has not changed for this long is at rest, and is made exact. */
#define TGL_REST_NS UINT64_C(100000000)

struct tgl_frame_encoder;

/* For pictures of that size. NULL if there is no memory. The writer may serve many encoders. */
struct tgl_frame_encoder *tgl_frame_encoder_new(struct tgl_part_writer *writer, uint32_t width, uint32_t height);
void tgl_frame_encoder_free(struct tgl_frame_encoder *encoder);

/* Takes in the next rows of a frame, from the top down, and keeps the tiles that changed. Each strip but the last is a
 * whole number of tiles high. Alpha that is ignored arrives as opaque. */
void tgl_frame_encoder_take(struct tgl_frame_encoder *encoder, const struct tgl_picture *strip, bool ignores_alpha);

/* About how many bytes the frame would take in that coding, with no tile held back and no history. */
size_t tgl_frame_encoder_guess(const struct tgl_frame_encoder *encoder, struct tgl_coding coding);

/* Writes the frame. As JPEG after JPEG, it holds back tiles that changed by less than the quality would show. */
struct tgl_coding_result tgl_frame_encoder_write(struct tgl_frame_encoder *encoder, struct tgl_coding coding,
                                                 uint64_t now_ns);

struct tgl_inexactness {
    uint32_t tiles;           /* All that the client may not have exactly. */
    uint32_t lossy_tiles;     /* Those of them that came as JPEG. */
    uint64_t held_back_error; /* The sum of squared differences that holding tiles back adds. */
    uint64_t first_rest_ns;   /* When the first of them will be at rest. */
};

/* As it was after the last frame or refinement. */
const struct tgl_inexactness *tgl_frame_encoder_inexactness(const struct tgl_frame_encoder *encoder);

/* Writes a frame that makes resting tiles exact, so many at most. */
struct tgl_coding_result tgl_frame_encoder_refine(struct tgl_frame_encoder *encoder, uint32_t most_tiles,
                                                  uint64_t now_ns);
