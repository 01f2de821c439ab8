#include "common/frames/encoder.h"

#include "common/frames/jpeg_writer.h"
#include "common/frames/kernels.h"
#include "common/frames/tile_pixels.h"
#include "common/util.h"

#include <string.h>
#include <zstd.h>

/* A tile is held back while its distance is below this many squared steps. Rounding all 768 of its values to the step
 * would cause 64. */
enum { TOLERANCE = 24 };

/* The client's copy of a tile is exact unless the tile is lossy (it went as JPEG) or held back (it has changed too
 * little to be worth another JPEG). Either kind is sent again exactly once it has rested. */
struct tile_state {
    uint64_t changed_ns;
    uint32_t distance; /* While it is held back. */
    bool lossy, held_back, has_moved;
};

struct tgl_frame_encoder {
    struct tgl_part_writer *writer;
    uint32_t tiles, next_tile;
    struct tgl_tiled_picture picture;
    struct tgl_tiled_picture sent; /* A tile that is held back, as it was last sent, before any loss. */
    bool has_sent, was_jpeg;
    struct tile_state *states;
    struct tgl_tile_list changes, translucent;
    struct tgl_inexactness inexactness;
    ZSTD_CCtx *history;
};

static const struct tgl_coding exact_and_small = {.encoding = TGL__FRAME_PART__ENCODING__ZSTD};

struct tgl_frame_encoder *tgl_frame_encoder_new(struct tgl_part_writer *writer, uint32_t width, uint32_t height) {
    struct tgl_frame_encoder *encoder = TGL_NEW(struct tgl_frame_encoder);
    encoder->writer = writer;
    encoder->tiles = tgl_tiles_over(width) * tgl_tiles_over(height);
    size_t size = (size_t)encoder->tiles * TGL_TILE_BYTES;
    encoder->picture = (struct tgl_tiled_picture){aligned_alloc(TGL_TILE_ROW_BYTES, size), width, height};
    encoder->sent.tiles = aligned_alloc(TGL_TILE_ROW_BYTES, size);
    encoder->states = calloc(encoder->tiles, sizeof *encoder->states);
    encoder->changes.tiles = calloc(encoder->tiles, sizeof(uint32_t));
    encoder->translucent.tiles = calloc(encoder->tiles, sizeof(uint32_t));
    if (!encoder->picture.tiles || !encoder->sent.tiles || !encoder->states || !encoder->changes.tiles ||
        !encoder->translucent.tiles) {
        tgl_frame_encoder_free(encoder);
        return NULL;
    }
    return encoder;
}

void tgl_frame_encoder_free(struct tgl_frame_encoder *encoder) {
    if (!encoder)
        return;
    free(encoder->picture.tiles);
    free(encoder->sent.tiles);
    free(encoder->states);
    free(encoder->changes.tiles);
    free(encoder->translucent.tiles);
    ZSTD_freeCCtx(encoder->history);
    free(encoder);
}

/* Compares the next tile with the last frame's, keeps it, and lists it if it may have to be sent. */
static void take_tile(struct tgl_frame_encoder *encoder, const uint8_t *pixels, ptrdiff_t stride, bool ignores_alpha) {
    const struct tgl_kernels *kernels = tgl_kernels();
    uint32_t tile = encoder->next_tile++;
    uint8_t *kept = tgl_tile_at(&encoder->picture, tile);
    struct tile_state *state = &encoder->states[tile];
    bool has_moved = !encoder->has_sent || !kernels->tiles_are_equal(pixels, stride, kept, ignores_alpha);
    if (has_moved) {
        /* Small changes must not add up unseen, so they are measured from the tile as it was last sent. */
        if (encoder->was_jpeg && !state->held_back) {
            memcpy(tgl_tile_at(&encoder->sent, tile), kept, TGL_TILE_BYTES);
            state->held_back = true;
        }
        kernels->copy_tile(kept, TGL_TILE_ROW_BYTES, pixels, stride);
        if (ignores_alpha)
            kernels->make_opaque(kept, TGL_TILE_BYTES / 4);
        state->has_moved = true;
    }
    if (has_moved || state->held_back)
        encoder->changes.tiles[encoder->changes.count++] = tile;
}

void tgl_frame_encoder_take(struct tgl_frame_encoder *encoder, const struct tgl_picture *strip, bool ignores_alpha) {
    if (!encoder->next_tile)
        encoder->changes.count = 0;
    for (uint32_t y = 0, tile = 0; y < strip->height; y += TGL_TILE) {
        for (uint32_t x = 0; x < strip->width; x += TGL_TILE, tile++) {
            if (x + TGL_TILE <= strip->width && y + TGL_TILE <= strip->height) {
                take_tile(encoder, tgl_picture_at(strip, x, y), strip->stride, ignores_alpha);
            } else {
                uint8_t padded[TGL_TILE_BYTES];
                tgl_tile_read(strip, tile, padded, TGL_TILE_ROW_BYTES);
                take_tile(encoder, padded, TGL_TILE_ROW_BYTES, ignores_alpha);
            }
        }
    }
    /* It is 0 again after the last strip of a frame. */
    encoder->next_tile %= encoder->tiles;
}

size_t tgl_frame_encoder_guess(const struct tgl_frame_encoder *encoder, struct tgl_coding coding) {
    return tgl_part_writer_guess(encoder->writer, &encoder->picture, &encoder->changes, coding);
}

static struct tgl_coding_result send_tiles(struct tgl_frame_encoder *encoder, struct tgl_tile_list *list,
                                           struct tgl_coding coding, bool last, uint64_t now_ns) {
    for (uint32_t i = 0; i < list->count; i++)
        encoder->states[list->tiles[i]] = (struct tile_state){.changed_ns = now_ns};
    coding.history = &encoder->history;
    struct tgl_coding_result result = tgl_part_writer_write(encoder->writer, &encoder->picture, list, coding, last);
    /* The writer has taken the solid tiles out of the list, since those are exact in any coding. */
    for (uint32_t i = 0; coding.encoding == TGL__FRAME_PART__ENCODING__JPEG && i < list->count; i++)
        encoder->states[list->tiles[i]].lossy = true;
    return result;
}

/* Whether the tile is still near enough to what the client has. A solid one costs nothing, and always goes. */
static bool hold_back(struct tgl_frame_encoder *encoder, uint32_t tile, double tolerance, uint64_t now_ns) {
    const struct tgl_kernels *kernels = tgl_kernels();
    const uint8_t *pixels = tgl_tile_at(&encoder->picture, tile);
    struct tile_state *state = &encoder->states[tile];
    if (!state->held_back)
        return false;
    if (state->has_moved) {
        if (kernels->tile_is_solid(pixels, TGL_TILE_ROW_BYTES))
            return false;
        state->distance =
            kernels->tile_distance(pixels, TGL_TILE_ROW_BYTES, tgl_tile_at(&encoder->sent, tile), TGL_TILE_ROW_BYTES);
        state->changed_ns = now_ns;
        state->has_moved = false;
    }
    return state->distance <= tolerance;
}

/* Leaves in the list of changes those that go as JPEG. */
static void sift_changes(struct tgl_frame_encoder *encoder, struct tgl_coding coding, uint64_t now_ns) {
    double step = tgl_jpeg_step(coding.quality);
    uint32_t count = encoder->changes.count;
    encoder->changes.count = encoder->translucent.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t tile = encoder->changes.tiles[i];
        if (coding.keeps_alpha &&
            !tgl_kernels()->tile_is_opaque(tgl_tile_at(&encoder->picture, tile), TGL_TILE_ROW_BYTES))
            encoder->translucent.tiles[encoder->translucent.count++] = tile;
        else if (!hold_back(encoder, tile, TOLERANCE * step * step, now_ns))
            encoder->changes.tiles[encoder->changes.count++] = tile;
    }
}

static void count_inexact_tiles(struct tgl_frame_encoder *encoder) {
    struct tgl_inexactness sums = {.first_rest_ns = UINT64_MAX};
    for (const struct tile_state *state = encoder->states; state < encoder->states + encoder->tiles; state++) {
        if (state->lossy || state->held_back) {
            sums.tiles++;
            sums.lossy_tiles += state->lossy;
            sums.held_back_error += state->distance;
            sums.first_rest_ns = TGL_MIN(sums.first_rest_ns, state->changed_ns + TGL_REST_NS);
        }
    }
    encoder->inexactness = sums;
}

struct tgl_coding_result tgl_frame_encoder_write(struct tgl_frame_encoder *encoder, struct tgl_coding coding,
                                                 uint64_t now_ns) {
    bool is_jpeg = coding.encoding == TGL__FRAME_PART__ENCODING__JPEG;
    size_t translucent_bytes = 0;
    if (is_jpeg) {
        sift_changes(encoder, coding, now_ns);
        /* JPEG has no alpha, so these go first, exactly, as a part of the same frame. */
        if (encoder->translucent.count)
            translucent_bytes = send_tiles(encoder, &encoder->translucent, exact_and_small, false, now_ns).bytes;
    }
    struct tgl_coding_result result = send_tiles(encoder, &encoder->changes, coding, true, now_ns);
    result.bytes += translucent_bytes;
    encoder->has_sent = true;
    encoder->was_jpeg = is_jpeg;
    if (is_jpeg || encoder->inexactness.tiles)
        count_inexact_tiles(encoder);
    return result;
}

const struct tgl_inexactness *tgl_frame_encoder_inexactness(const struct tgl_frame_encoder *encoder) {
    return &encoder->inexactness;
}

struct tgl_coding_result tgl_frame_encoder_refine(struct tgl_frame_encoder *encoder, uint32_t most_tiles,
                                                  uint64_t now_ns) {
    struct tgl_tile_list *list = &encoder->changes;
    list->count = 0;
    for (uint32_t tile = 0; tile < encoder->tiles && list->count < most_tiles; tile++) {
        const struct tile_state *state = &encoder->states[tile];
        if ((state->lossy || state->held_back) && state->changed_ns + TGL_REST_NS <= now_ns)
            list->tiles[list->count++] = tile;
    }
    struct tgl_coding_result result = send_tiles(encoder, list, exact_and_small, true, now_ns);
    count_inexact_tiles(encoder);
    return result;
}
