#include "server/render/calls/inputs.h"

#include "common/gl/pnames.h"
#include "server/render/calls/pixel_store.h"
#include "server/render/calls/slots.h"

/* For a parameter name that is newer than our tables. */
enum { VECTOR_ROOM = 256 };

static struct tglr_input read_input(struct tglr_call *call) {
    const uint8_t *at = tglr_take_fixed(call, sizeof(uint32_t));
    if (!at)
        return (struct tglr_input){0};
    TGLR_TAKE(at, uint32_t, head);
    struct tglr_input input = {.form = head >> TGL_BLOB_FORM_SHIFT, .size = head & ((1U << TGL_BLOB_FORM_SHIFT) - 1)};
    const struct tglr_slot_data *slot;
    switch (input.form) {
    case TGL_BLOB_INLINE:
    case TGL_BLOB_UNREADABLE:
        /* The batch is aligned, and every part is a multiple of 4 long, so this skips 0 or 4 bytes of padding. */
        if (tglr_take_fixed(call, (uintptr_t)call->at % 8))
            input.bytes = tglr_take_fixed(call, (input.size + 3) & ~UINT64_C(3));
        return input;
    case TGL_BLOB_SLOT:
        if (input.size < TGL_CALL_BLOBS) {
            call->used_call_slots |= 1U << input.size;
            call->needs_finish = true;
        }
        if ((slot = tglr_slot_find(call, (uint32_t)input.size)) && !slot->bytes)
            tglr_call_refuse(call, GL_OUT_OF_MEMORY);
        return slot ? (struct tglr_input){TGL_BLOB_INLINE, slot->bytes, slot->size} : input;
    case TGL_BLOB_OFFSET:
        if ((at = tglr_take_fixed(call, sizeof input.size)))
            memcpy(&input.size, at, sizeof input.size);
        return input;
    case TGL_BLOB_NULL: return (struct tglr_input){.form = input.form};
    case TGL_BLOB_TOO_LARGE: tglr_call_refuse(call, GL_OUT_OF_MEMORY); return input;
    default: tglr_call_fail(call, "has a parameter of an unknown form"); return input;
    }
}

struct tglr_input tglr_take_input(struct tglr_call *call) {
    const struct tglr_input input = read_input(call);
    return call->refused ? (struct tglr_input){0} : input;
}

static const void *zeros_or_refuse(struct tglr_call *call, uint64_t size) {
    return tglr_call_padded(call, NULL, 0, tgl_size_add(size, VECTOR_ROOM));
}

/* The input as `size` bytes. Where the app's memory ended early, zeros stand for the rest. */
static const void *bytes_of(struct tglr_call *call, struct tglr_input input, uint64_t size) {
    if (input.form == TGL_BLOB_NULL)
        return NULL;
    if (input.form == TGL_BLOB_UNREADABLE)
        return tglr_call_padded(call, input.bytes, input.size, tgl_size_add(TGL_MAX(size, input.size), VECTOR_ROOM));
    if (input.form != TGL_BLOB_INLINE || input.size != size)
        return tglr_call_fail(call, "has data of another size than its arguments say");
    return size ? input.bytes : zeros_or_refuse(call, 0);
}

const void *tglr_take_array(struct tglr_call *call, uint64_t size) {
    return bytes_of(call, tglr_take_input(call), size);
}

/* A new buffer must not show what its memory held before, and the client's shadow counts on zeros. */
const void *tglr_take_contents(struct tglr_call *call, uint64_t size) {
    const struct tglr_input input = tglr_take_input(call);
    if (input.form != TGL_BLOB_NULL && input.form != TGL_BLOB_UNREADABLE)
        return bytes_of(call, input, size);
    return tglr_call_zeros(call, size);
}

static const void *padded_copy(struct tglr_call *call, const void *bytes, uint64_t size, uint64_t room) {
    return bytes ? tglr_call_padded(call, bytes, size, room) : NULL;
}

const void *tglr_take_vector(struct tglr_call *call, uint64_t size) {
    return padded_copy(call, tglr_take_array(call, size), size, TGL_MAX(size, VECTOR_ROOM));
}

const void *tglr_take_attributes(struct tglr_call *call) {
    const struct tglr_input input = tglr_take_input(call);
    return padded_copy(call, bytes_of(call, input, input.size), input.size, tgl_size_add(input.size, VECTOR_ROOM));
}

const char *tglr_take_string(struct tglr_call *call, int64_t length) {
    const struct tglr_input input = tglr_take_input(call);
    return padded_copy(call, bytes_of(call, input, input.size), input.size,
                       TGL_MAX(input.size, tgl_bytes(length, 1)) + 1);
}

const char *const *tglr_take_strings(struct tglr_call *call, GLsizei count) {
    const struct tglr_input input = tglr_take_input(call);
    const uint8_t *at = bytes_of(call, input, input.size);
    if (!at || !tglr_within_limit(call, count, TGL_MAX_NAMES))
        return NULL;
    const char **strings = tglr_call_scratch(call, tgl_bytes(count, sizeof *strings));
    GLint *lengths = tglr_call_scratch(call, tgl_bytes(count, sizeof *lengths));
    uint64_t left = input.size;
    for (GLsizei i = 0; strings && lengths && i < count; i++) {
        if (left < sizeof(uint32_t))
            return tglr_call_fail(call, "has too few strings");
        TGLR_TAKE(at, uint32_t, length);
        left -= sizeof length;
        if (length == TGL_NULL_STRING)
            continue;
        if (length >= left || at[length])
            return tglr_call_fail(call, "has a string that is cut short");
        strings[i] = (const char *)at;
        lengths[i] = (GLint)length;
        at += length + 1;
        left -= length + 1;
    }
    call->string_lengths = lengths;
    return strings;
}

bool tglr_input_matches_binding(struct tglr_call *call, bool is_offset, GLenum target) {
    const GLenum binding = tgl_buffer_targets[tgl_buffer_target_index(target)].binding;
    if (tglr_outside_primitive(call) && is_offset != (tglr_driver_integer(call->driver, binding) != 0))
        tglr_call_refuse(call, GL_INVALID_OPERATION);
    return !call->refused;
}

const void *tglr_take_sourced(struct tglr_call *call, GLenum target, uint64_t size) {
    const struct tglr_input input = tglr_take_input(call);
    if (!tglr_input_matches_binding(call, input.form == TGL_BLOB_OFFSET, target))
        return NULL;
    if (input.form == TGL_BLOB_OFFSET)
        return (const void *)(uintptr_t)input.size;
    return input.form == TGL_BLOB_NULL ? zeros_or_refuse(call, size) : bytes_of(call, input, size);
}

const void *const *tglr_take_index_lists(struct tglr_call *call, const GLsizei *counts, GLenum type, GLsizei draws) {
    const struct tglr_input input = tglr_take_input(call);
    if (input.form != TGL_BLOB_INLINE || !counts)
        return draws > 0 ? tglr_call_refuse(call, GL_INVALID_OPERATION) : NULL;
    if (input.size < sizeof(uint64_t))
        return tglr_call_fail(call, "has too few indices");
    const uint8_t *at = input.bytes, *end = at + input.size;
    /* The first 64 bits say whether offsets into the element buffer follow, or the indices themselves. */
    TGLR_TAKE(at, uint64_t, in_buffer);
    const void **lists = tglr_call_scratch(call, tgl_bytes(draws, sizeof *lists));
    if (!tglr_input_matches_binding(call, in_buffer, GL_ELEMENT_ARRAY_BUFFER))
        return NULL;
    for (GLsizei i = 0; i < draws; i++) {
        const uint64_t size = in_buffer ? sizeof(uint64_t) : tgl_bytes(counts[i], tgl_index_size(type));
        if (size > (uint64_t)(end - at))
            return tglr_call_fail(call, "has too few indices");
        uint64_t place = (uintptr_t)at;
        if (in_buffer)
            memcpy(&place, at, sizeof place);
        lists[i] = (const void *)(uintptr_t)place;
        at += size;
    }
    return lists;
}

/* True if the bytes have to be looked at; if not, *pointer is what the driver gets. */
static bool take_pixels(struct tglr_call *call, struct tglr_input *input, const void **pointer) {
    *input = tglr_take_input(call);
    const bool is_offset = input->form == TGL_BLOB_OFFSET;
    const bool matches = tglr_input_matches_binding(call, is_offset, GL_PIXEL_UNPACK_BUFFER);
    *pointer = matches && is_offset ? (const void *)(uintptr_t)input->size : NULL;
    if (input->form == TGL_BLOB_NULL && call->worker->device->needs_scrubbing)
        input->form = TGL_BLOB_UNREADABLE; /* A new image gets zeros. */
    return matches && !is_offset && input->form != TGL_BLOB_NULL;
}

const void *tglr_take_image(struct tglr_call *call, const struct tgl_image *image) {
    struct tglr_input input;
    const void *pointer;
    if (!take_pixels(call, &input, &pointer))
        return pointer;
    const struct tgl_pixel_store store = tglr_driver_pixel_store(call, TGL_UNPACK);
    struct tgl_pixel_layout layout = tgl_pixel_layout_of(&store, image);
    if (input.form == TGL_BLOB_UNREADABLE || !layout.span) {
        /* If the driver knows a format that we do not, it finds zeros enough. */
        layout = tgl_pixel_layout_of(
            &store, &(struct tgl_image){3, image->width, image->height, image->depth, GL_RGBA, GL_DOUBLE});
        return tglr_call_zeros(call, tgl_size_add(layout.offset, layout.span));
    }
    const uint8_t *sent = call->refused ? NULL : bytes_of(call, input, tgl_layout_wire_size(&layout));
    const bool is_dense = tgl_layout_is_dense(&layout);
    if (!sent || (is_dense && !layout.offset))
        return sent;
    /* The driver reads the bytes as they came, so what the modes skip in the app's memory costs nothing here. */
    const struct tgl_pixel_store as_sent = tgl_pixel_store_as_sent(&store, image, is_dense);
    tglr_pixel_store_override(call, TGL_UNPACK, &store, &as_sent);
    return sent;
}

/* Whether the next blob is marked as having no gaps, whatever the pixel store modes say. */
static bool take_tight_head(struct tglr_call *call) {
    const uint32_t head = (uint32_t)TGL_BLOB_TIGHT << TGL_BLOB_FORM_SHIFT;
    return call->end - call->at >= (ptrdiff_t)sizeof head && !memcmp(call->at, &head, sizeof head) &&
           tglr_take_fixed(call, sizeof head);
}

const void *tglr_take_compressed(struct tglr_call *call, const struct tgl_compressed_image *image) {
    const bool is_tight = take_tight_head(call);
    struct tglr_input input;
    const void *pointer;
    if (!take_pixels(call, &input, &pointer))
        return pointer;
    struct tgl_pixel_store store = tglr_driver_pixel_store(call, TGL_UNPACK);
    if (is_tight && !call->refused) {
        const struct tgl_pixel_store none = {.alignment = store.alignment};
        tglr_pixel_store_override(call, TGL_UNPACK, &store, &none);
        store = none;
    }
    const uint64_t span = tgl_compressed_span(&store, image), reach = tgl_compressed_reach(&store, image);
    const void *sent = call->refused ? NULL : bytes_of(call, input, span);
    /* If the block modes are not true to the format, a driver may read further than was sent. It finds zeros there. */
    return reach > span ? padded_copy(call, sent, span, reach) : sent;
}
