/* An encoder joined to a decoder, and pictures to pass through them. */
#pragma once

#include "common/frames/decoder.h"
#include "common/frames/encoder.h"
#include "tests/support/random.h"

#define TGL_CODING(name, ...) ((struct tgl_coding){.encoding = TGL__FRAME_PART__ENCODING__##name, __VA_ARGS__})

struct tgl_test_pipe {
    struct tgl_picture source, canvas; /* The source has its bottom row first, and no room past its edges. */
    bool ignores_alpha;
    struct tgl_part_writer *writer;
    struct tgl_frame_encoder *encoder;
    struct tgl_frame_decoder *decoder;
    struct tgl_damage damage;
    size_t bytes, frames;
    uint8_t *payload;
    size_t capacity;
    /* May change a part and its payload before they are decoded. Errors are then kept instead of failing the test. */
    void (*tamper)(struct tgl_test_pipe *pipe, Tgl__FramePart *part, size_t *payload_size);
    const char *error;
    struct tgl_random random;
};

/* The source begins opaque and black. */
struct tgl_test_pipe *tgl_test_pipe_new(uint32_t width, uint32_t height, unsigned seed);
void tgl_test_pipe_free(struct tgl_test_pipe *pipe);
struct tgl_coding_result tgl_test_pipe_send(struct tgl_test_pipe *pipe, struct tgl_coding coding, uint64_t now_ns);

/* Of the canvas against the source; infinite when blue, green and red are exact. */
double tgl_test_pipe_psnr(const struct tgl_test_pipe *pipe);
bool tgl_test_pipe_is_exact(const struct tgl_test_pipe *pipe);

/* Covers a random rectangle of the source with one colour, a gradient or noise. */
void tgl_test_pipe_scribble(struct tgl_test_pipe *pipe, bool opaque);

/* Fills the source with smooth, opaque waves, shifted by so many pixels. */
void tgl_test_pipe_draw_waves(struct tgl_test_pipe *pipe, uint32_t shift);
