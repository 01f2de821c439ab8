#include "common/frames/decoder.h"

#include "common/frames/kernels.h"
#include "common/frames/tile_pixels.h"
#include "common/util.h"
#include "common/zstd_stream.h"

#include <lz4.h>
#include <string.h>
#include <turbojpeg.h>

struct tgl_frame_decoder {
    uint8_t *scratch;
    size_t scratch_size;
    tjhandle jpeg;
    ZSTD_DCtx *zstd, *history;
};

/* Unpacked tiles, laid out row by row. */
struct sheet {
    const uint8_t *pixels;
    uint32_t columns;
};

struct tgl_frame_decoder *tgl_frame_decoder_new(void) {
    return TGL_NEW(struct tgl_frame_decoder);
}

void tgl_frame_decoder_free(struct tgl_frame_decoder *decoder) {
    if (decoder->jpeg)
        tjDestroy(decoder->jpeg);
    ZSTD_freeDCtx(decoder->zstd);
    ZSTD_freeDCtx(decoder->history);
    free(decoder->scratch);
    free(decoder);
}

static uint8_t *scratch_for(struct tgl_frame_decoder *decoder, size_t tiles) {
    if (tiles * TGL_TILE_BYTES > decoder->scratch_size) {
        free(decoder->scratch);
        decoder->scratch_size = tiles * TGL_TILE_BYTES;
        decoder->scratch = tgl_checked(aligned_alloc(TGL_TILE_ROW_BYTES, decoder->scratch_size));
    }
    return decoder->scratch;
}

/* How many tiles the runs take, or -1 if they are not pairs that stay within the canvas. */
static int64_t count_tiles(const uint32_t *runs, size_t length, const struct tgl_picture *canvas) {
    uint64_t end = 0, taken = 0;
    if (length % 2)
        return -1;
    for (size_t i = 0; i < length; i += 2) {
        end += (uint64_t)runs[i] + runs[i + 1];
        taken += runs[i + 1];
        if (end > (uint64_t)tgl_tiles_over(canvas->width) * tgl_tiles_over(canvas->height))
            return -1;
    }
    return (int64_t)taken;
}

/* libjpeg may spend minutes on a progressive picture, so only a baseline one is let through. */
static bool is_baseline(const uint8_t *bytes, size_t size) {
    enum { BASELINE_FRAME = 0xc0, HUFFMAN_TABLES = 0xc4, QUANTIZATION_TABLES = 0xdb, JFIF = 0xe0 };
    /* After the start marker, a segment is 0xff, a marker, and a big-endian length that counts itself. */
    for (size_t at = 2; at + 4 <= size && bytes[at] == 0xff; at += 2 + (size_t)(bytes[at + 2] << 8 | bytes[at + 3])) {
        uint8_t marker = bytes[at + 1];
        if (marker != HUFFMAN_TABLES && marker != QUANTIZATION_TABLES && marker != JFIF)
            return marker == BASELINE_FRAME;
    }
    return false;
}

static const char *unpack_jpeg(struct tgl_frame_decoder *decoder, const uint8_t *payload, size_t size, uint32_t tiles,
                               struct sheet *sheet) {
    int width = 0, height = 0, subsampling, colorspace;
    if (!decoder->jpeg)
        decoder->jpeg = tgl_checked(tjInitDecompress());
    if (!is_baseline(payload, size) ||
        tjDecompressHeader3(decoder->jpeg, payload, size, &width, &height, &subsampling, &colorspace) != 0)
        return "its JPEG has no valid baseline header";
    uint32_t columns = (uint32_t)width / TGL_TILE, rows = (uint32_t)height / TGL_TILE;
    if (width % TGL_TILE || height % TGL_TILE || !columns || columns > tiles || rows != (tiles + columns - 1) / columns)
        return "the size of its JPEG does not fit its tiles";
    uint8_t *pixels = scratch_for(decoder, (size_t)columns * rows);
    /* Smooth upsampling would mix the colours of tiles that are neighbours only on the sheet. */
    if (tjDecompress2(decoder->jpeg, payload, size, pixels, width, 0, height, TJPF_BGRA,
                      TJFLAG_FASTUPSAMPLE | TJFLAG_STOPONWARNING) != 0)
        return "its JPEG is damaged";
    *sheet = (struct sheet){pixels, columns};
    return NULL;
}

static const char *unpack(struct tgl_frame_decoder *decoder, const Tgl__FramePart *part, const uint8_t *payload,
                          size_t size, uint32_t tiles, struct sheet *sheet) {
    int expected = (int)tiles * TGL_TILE_BYTES;
    switch (part->encoding) {
    case TGL__FRAME_PART__ENCODING__RAW:
        *sheet = (struct sheet){payload, 1};
        return size == (size_t)expected ? NULL : "its payload is not the size of its tiles";
    case TGL__FRAME_PART__ENCODING__LZ4: {
        uint8_t *pixels = scratch_for(decoder, tiles);
        *sheet = (struct sheet){pixels, 1};
        if (size > LZ4_MAX_INPUT_SIZE ||
            LZ4_decompress_safe((const char *)payload, (char *)pixels, (int)size, expected) != expected)
            return "its LZ4 block is damaged";
        return NULL;
    }
    case TGL__FRAME_PART__ENCODING__ZSTD: {
        uint8_t *pixels = scratch_for(decoder, tiles);
        *sheet = (struct sheet){pixels, 1};
        if (!decoder->zstd)
            decoder->zstd = tgl_checked(ZSTD_createDCtx());
        /* The check of the magic number keeps zstd's older formats, and their decoders, out. */
        if (size < 4 || memcmp(payload, &(uint32_t){ZSTD_MAGICNUMBER}, 4) != 0 ||
            ZSTD_findFrameCompressedSize(payload, size) != size ||
            ZSTD_decompressDCtx(decoder->zstd, pixels, (size_t)expected, payload, size) != (size_t)expected)
            return "its Zstandard frame is damaged";
        tgl_tiles_from_residuals(pixels, tiles);
        return NULL;
    }
    case TGL__FRAME_PART__ENCODING__HISTORY: {
        uint8_t *pixels = scratch_for(decoder, tiles + 1);
        *sheet = (struct sheet){pixels, 1};
        if (part->starts_history) {
            ZSTD_freeDCtx(decoder->history);
            decoder->history = NULL;
        }
        if (tgl_zstd_stream_read(&decoder->history, TGL_MAX_HISTORY_LOG, pixels, (size_t)expected, payload, size))
            return "its Zstandard stream is damaged";
        return NULL;
    }
    case TGL__FRAME_PART__ENCODING__JPEG: return unpack_jpeg(decoder, payload, size, tiles, sheet);
    default: return "its encoding is unknown";
    }
}

static uint8_t *touch_tile(const struct tgl_picture *canvas, uint32_t tile, struct tgl_damage *damage) {
    uint32_t columns = tgl_tiles_over(canvas->width), column = tile % columns, row = tile / columns;
    tgl_damage_add_tiles(damage, row, column, column + 1);
    return tgl_picture_at(canvas, column * TGL_TILE, row * TGL_TILE);
}

static void paint_fills(const Tgl__FramePart *part, const struct tgl_picture *canvas, struct tgl_damage *damage) {
    const struct tgl_kernels *kernels = tgl_kernels();
    uint32_t tile = 0, line[TGL_TILE];
    for (size_t run = 0; run < part->n_fill_colors; run++) {
        for (size_t x = 0; x < TGL_TILE; x++)
            line[x] = part->fill_colors[run];
        tile += part->fill_runs[run * 2];
        for (uint32_t left = part->fill_runs[run * 2 + 1]; left; left--)
            kernels->copy_tile(touch_tile(canvas, tile++, damage), canvas->stride, (const uint8_t *)line, 0);
    }
}

static void paint_sheet(const Tgl__FramePart *part, struct sheet sheet, const struct tgl_picture *canvas,
                        struct tgl_damage *damage) {
    const struct tgl_kernels *kernels = tgl_kernels();
    ptrdiff_t stride = (ptrdiff_t)sheet.columns * TGL_TILE_ROW_BYTES;
    uint32_t tile = 0, index = 0;
    for (size_t run = 0; run < part->n_runs; run += 2) {
        tile += part->runs[run];
        for (uint32_t left = part->runs[run + 1]; left; left--, index++) {
            const uint8_t *from = sheet.pixels + (ptrdiff_t)(index / sheet.columns) * TGL_TILE * stride +
                                  (ptrdiff_t)(index % sheet.columns) * TGL_TILE_ROW_BYTES;
            kernels->copy_tile(touch_tile(canvas, tile++, damage), canvas->stride, from, stride);
        }
    }
}

const char *tgl_frame_decode(struct tgl_frame_decoder *decoder, const Tgl__FramePart *part, const uint8_t *payload,
                             size_t payload_size, const struct tgl_picture *canvas, struct tgl_damage *damage) {
    if (part->width != canvas->width || part->height != canvas->height)
        return "its size is not that of its frame";
    int64_t tiles = count_tiles(part->runs, part->n_runs, canvas);
    if (tiles < 0 || count_tiles(part->fill_runs, part->n_fill_runs, canvas) < 0)
        return "its tiles lie outside the frame";
    if (part->n_fill_runs != part->n_fill_colors * 2)
        return "it does not have one colour for each fill";
    if (tiles > TGL_MAX_PART_TILES)
        return "it has too many tiles";
    if (!tiles && payload_size)
        return "it has a payload but no tiles";

    paint_fills(part, canvas, damage);
    if (!tiles)
        return NULL;
    struct sheet sheet;
    const char *error = unpack(decoder, part, payload, payload_size, (uint32_t)tiles, &sheet);
    if (!error)
        paint_sheet(part, sheet, canvas, damage);
    return error;
}
