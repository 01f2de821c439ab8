#include "common/frames/encoder.h"

#include "common/frames/jpeg_writer.h"
#include "common/frames/kernels.h"
#include "common/util.h"

#include <string.h>

/* A tile is held back while its distance is below this many squared steps. Rounding all 768 of its values to the step
 * would cause 64. */
enum { TOLERANCE = 24 };

struct tile_state {
    uint64_t changed_ns;
    uint32_t distance; /* While it is held back. */
    bool lossy, held_back;
};

struct tgl_frame_encoder {
    struct tgl_part_writer *writer;
    uint32_t tiles;
    struct tgl_picture picture;
    struct tgl_picture sent; /* Each tile as it was when last sent, before any loss. In whole tiles. */
    uint8_t *sent_memory;
    bool has_sent;
    struct tile_state *states;
    struct tgl_tile_list changes, translucent;
    struct tgl_inexactness inexactness;
};

static const struct tgl_coding exact_and_small = {.encoding = TGL__FRAME_PART__ENCODING__ZSTD};

struct tgl_frame_encoder *tgl_frame_encoder_new(struct tgl_part_writer *writer, uint32_t width, uint32_t height) {
    struct tgl_frame_encoder *encoder = TGL_NEW(struct tgl_frame_encoder);
    encoder->writer = writer;
    encoder->tiles = tgl_tiles_over(width) * tgl_tiles_over(height);
    size_t size = (size_t)encoder->tiles * TGL_TILE_BYTES;
    encoder->sent_memory = aligned_alloc(TGL_TILE_ROW_BYTES, size);
    encoder->states = calloc(encoder->tiles, sizeof *encoder->states);
    encoder->changes.tiles = calloc(encoder->tiles, sizeof(uint32_t));
    encoder->translucent.tiles = calloc(encoder->tiles, sizeof(uint32_t));
    if (!encoder->sent_memory || !encoder->states || !encoder->changes.tiles || !encoder->translucent.tiles) {
        tgl_frame_encoder_free(encoder);
        return NULL;
    }
    ptrdiff_t stride = (ptrdiff_t)tgl_tiles_over(width) * TGL_TILE_ROW_BYTES;
    encoder->sent = (struct tgl_picture){encoder->sent_memory + size - stride, -stride, width, height};
    return encoder;
}

void tgl_frame_encoder_free(struct tgl_frame_encoder *encoder) {
    if (!encoder)
        return;
    free(encoder->sent_memory);
    free(encoder->states);
    free(encoder->changes.tiles);
    free(encoder->translucent.tiles);
    free(encoder);
}

const struct tgl_tile_list *tgl_frame_encoder_compare(struct tgl_frame_encoder *encoder,
                                                      const struct tgl_picture *picture) {
    uint32_t columns = tgl_tiles_over(picture->width);
    uint8_t changed[TGL_MAX_TILES_ACROSS];
    memset(changed, 1, columns);
    encoder->picture = *picture;
    encoder->changes.count = 0;
    for (uint32_t row = 0; row < tgl_tiles_over(picture->height); row++) {
        if (encoder->has_sent)
            tgl_tiles_compare(picture, &encoder->sent, row, changed);
        for (uint32_t column = 0; column < columns; column++)
            if (changed[column])
                encoder->changes.tiles[encoder->changes.count++] = row * columns + column;
    }
    return &encoder->changes;
}

static uint8_t *sent_tile(const struct tgl_frame_encoder *encoder, uint32_t tile) {
    uint32_t columns = tgl_tiles_over(encoder->sent.width);
    return tgl_picture_at(&encoder->sent, tile % columns * TGL_TILE, tile / columns * TGL_TILE);
}

static struct tgl_coding_result send_tiles(struct tgl_frame_encoder *encoder, struct tgl_tile_list *list,
                                           struct tgl_coding coding, bool last, uint64_t now_ns) {
    for (uint32_t i = 0; i < list->count; i++) {
        tgl_tile_read(&encoder->picture, list->tiles[i], sent_tile(encoder, list->tiles[i]), encoder->sent.stride);
        encoder->states[list->tiles[i]] = (struct tile_state){.changed_ns = now_ns};
    }
    struct tgl_coding_result result = tgl_part_writer_write(encoder->writer, &encoder->picture, list, coding, last);
    for (uint32_t i = 0; coding.encoding == TGL__FRAME_PART__ENCODING__JPEG && i < list->count; i++)
        encoder->states[list->tiles[i]].lossy = true;
    return result;
}

static bool hold_back(struct tgl_frame_encoder *encoder, uint32_t tile, const uint8_t *pixels, double tolerance,
                      uint64_t now_ns) {
    const struct tgl_kernels *kernels = tgl_kernels();
    if (!encoder->has_sent || kernels->tile_is_solid(pixels, TGL_TILE_ROW_BYTES))
        return false;
    uint32_t distance =
        kernels->tile_distance(pixels, TGL_TILE_ROW_BYTES, sent_tile(encoder, tile), encoder->sent.stride);
    if (distance > tolerance)
        return false;
    /* The frame before is not kept, but a tile that moves hardly ever keeps its distance. */
    struct tile_state *state = &encoder->states[tile];
    if (!state->held_back || distance != state->distance)
        *state = (struct tile_state){now_ns, distance, state->lossy, true};
    return true;
}

/* Leaves in the list of changes those that go as JPEG. */
static void sift_changes(struct tgl_frame_encoder *encoder, struct tgl_coding coding, uint64_t now_ns) {
    double step = tgl_jpeg_step(coding.quality);
    uint32_t count = encoder->changes.count;
    encoder->changes.count = encoder->translucent.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t tile = encoder->changes.tiles[i];
        uint8_t pixels[TGL_TILE_BYTES];
        tgl_tile_read(&encoder->picture, tile, pixels, TGL_TILE_ROW_BYTES);
        if (coding.keeps_alpha && !tgl_kernels()->tile_is_opaque(pixels, TGL_TILE_ROW_BYTES))
            encoder->translucent.tiles[encoder->translucent.count++] = tile;
        else if (!hold_back(encoder, tile, pixels, TOLERANCE * step * step, now_ns))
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
        if (encoder->translucent.count)
            translucent_bytes = send_tiles(encoder, &encoder->translucent, exact_and_small, false, now_ns).bytes;
    }
    struct tgl_coding_result result = send_tiles(encoder, &encoder->changes, coding, true, now_ns);
    result.bytes += translucent_bytes;
    encoder->has_sent = true;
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
