/* Parts of frames into the client's decoder. Random bytes hardly ever make a JPEG or a Zstandard frame, so beside one
 * part taken as it is, a picture is really encoded, and its payloads are then damaged. */
#include "common/frames/decoder.h"
#include "common/frames/part_writer.h"
#include "tests/fuzz/records.h"

#include <zstd.h>

enum { MOST_SIDE = 64, MOST_TILES = (MOST_SIDE / TGL_TILE) * (MOST_SIDE / TGL_TILE) };

static struct tgl_frame_decoder *decoder;
static struct tgl_picture canvas;
static uint8_t written[1 << 20], *edits;
static size_t edits_size;

static const char *decode(const Tgl__FramePart *part, const uint8_t *payload, size_t size) {
    static struct tgl_damage damage;
    const char *error = tgl_frame_decode(decoder, part, payload, size, &canvas, &damage);
    for (struct tgl_rectangle area; tgl_damage_take(&damage, &canvas, &area);)
        FUZZ_REQUIRE(area.x + area.width <= canvas.width && area.y + area.height <= canvas.height);
    return error;
}

static uint8_t *reserve(TGL_UNUSED void *user, TGL_UNUSED size_t capacity) {
    return written;
}

/* An edit is two bytes of place, and the byte to put there. */
static void damage_and_decode(TGL_UNUSED void *user, Tgl__FramePart *part, size_t size) {
    uint8_t *payload = memcpy(tgl_checked(malloc(size + !size)), written, size);
    FUZZ_REQUIRE(!decode(part, payload, size));
    for (size_t i = 0; size && i + 3 <= edits_size; i += 3)
        payload[(size_t)(edits[i] | edits[i + 1] << 8) % size] = edits[i + 2];
    decode(part, payload, size);
    free(payload);
}

static void try_encoded(struct tgl_fuzz_input *input, struct tgl_coding coding) {
    static struct tgl_part_writer *writer;
    static uint8_t pixels[MOST_SIDE * MOST_SIDE * 4];
    if (!writer)
        writer = tgl_part_writer_new((struct tgl_part_sink){reserve, damage_and_decode, NULL});
    size_t size;
    uint8_t *pattern = tgl_fuzz_record(input, &size);
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i] = size ? pattern[i % size] : (uint8_t)(i / 5);
    edits = tgl_fuzz_record(input, &edits_size);
    uint32_t tiles[MOST_TILES];
    struct tgl_tile_list list = {tiles, tgl_tiles_over(canvas.width) * tgl_tiles_over(canvas.height)};
    for (uint32_t i = 0; i < list.count; i++)
        tiles[i] = i;
    ZSTD_CCtx *history = NULL;
    coding.history = &history;
    tgl_part_writer_write(writer, &(struct tgl_tiled_picture){pixels, canvas.width, canvas.height}, &list, coding,
                          true);
    ZSTD_freeCCtx(history);
    free(pattern);
    free(edits);
}

static void try_as_it_is(struct tgl_fuzz_input *input) {
    size_t size;
    uint8_t *record = tgl_fuzz_record(input, &size);
    Tgl__FramePart *part = size ? tgl__frame_part__unpack(NULL, size, record) : NULL;
    free(record);
    if (!part)
        return;
    part->width = part->width ? part->width : canvas.width;
    part->height = part->height ? part->height : canvas.height;
    record = tgl_fuzz_record(input, &size);
    decode(part, record, size);
    free(record);
    tgl__frame_part__free_unpacked(part, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { WIDTH, HEIGHT, ENCODING, QUALITY, HEADER_SIZE, ENCODINGS = 5 };
    if (size < HEADER_SIZE)
        return 0;
    uint32_t width = data[WIDTH] % MOST_SIDE + 1U, height = data[HEIGHT] % MOST_SIDE + 1U;
    size_t stride = (size_t)tgl_tiles_over(width) * TGL_TILE_ROW_BYTES;
    canvas = (struct tgl_picture){tgl_checked(malloc(stride * tgl_tiles_over(height) * TGL_TILE)), (ptrdiff_t)stride,
                                  width, height};
    decoder = tgl_frame_decoder_new();
    struct tgl_fuzz_input input = {data + HEADER_SIZE, size - HEADER_SIZE};
    if (data[ENCODING] & 0x80)
        try_as_it_is(&input);
    else
        try_encoded(&input,
                    (struct tgl_coding){.encoding = data[ENCODING] % ENCODINGS, .quality = data[QUALITY] % 100 + 1U});
    tgl_frame_decoder_free(decoder);
    free(canvas.top);
    return 0;
}
