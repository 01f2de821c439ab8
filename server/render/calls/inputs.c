#include "server/render/calls/inputs.h"

#include "common/gl/pnames.h"
#include "server/render/session.h"

/* For a parameter name that is newer than our tables. */
enum { VECTOR_ROOM = 256 };

static struct tgl_input read_input(struct tgl_call *call) {
    const uint8_t *at = tgl_take_fixed(call, sizeof(uint32_t));
    if (!at)
        return (struct tgl_input){0};
    TGL_TAKE(at, uint32_t, head);
    struct tgl_input input = {.form = head >> TGL_BLOB_FORM_SHIFT, .size = head & ((1U << TGL_BLOB_FORM_SHIFT) - 1)};
    const struct tgl_slot_data *slot;
    switch (input.form) {
    case TGL_BLOB_INLINE:
    case TGL_BLOB_UNREADABLE:
        if (tgl_take_fixed(call, (uintptr_t)call->at % 8))
            input.bytes = tgl_take_fixed(call, (input.size + 3) & ~UINT64_C(3));
        return input;
    case TGL_BLOB_SLOT:
        if (input.size < TGL_CALL_BLOBS) {
            call->used_call_slots |= 1U << input.size;
            call->needs_finish = true;
        }
        if ((slot = tgl_slot_find(call, (uint32_t)input.size)) && !slot->bytes)
            tgl_call_refuse(call, GL_OUT_OF_MEMORY);
        return slot ? (struct tgl_input){TGL_BLOB_INLINE, slot->bytes, slot->size} : input;
    case TGL_BLOB_OFFSET:
        if ((at = tgl_take_fixed(call, sizeof input.size)))
            memcpy(&input.size, at, sizeof input.size);
        return input;
    case TGL_BLOB_NULL: return (struct tgl_input){.form = input.form};
    case TGL_BLOB_TOO_LARGE: tgl_call_refuse(call, GL_OUT_OF_MEMORY); return input;
    default: tgl_call_fail(call, "has a parameter of an unknown form"); return input;
    }
}

struct tgl_input tgl_take_input(struct tgl_call *call) {
    const struct tgl_input input = read_input(call);
    return call->refused ? (struct tgl_input){0} : input;
}

static const void *zeros_or_refuse(struct tgl_call *call, uint64_t size) {
    return tgl_call_padded(call, NULL, 0, tgl_size_add(size, VECTOR_ROOM));
}

static const void *bytes_of(struct tgl_call *call, struct tgl_input input, uint64_t size) {
    if (input.form == TGL_BLOB_NULL)
        return NULL;
    if (input.form == TGL_BLOB_UNREADABLE)
        return tgl_call_padded(call, input.bytes, input.size, tgl_size_add(TGL_MAX(size, input.size), VECTOR_ROOM));
    if (input.form != TGL_BLOB_INLINE || input.size != size)
        return tgl_call_fail(call, "has data of another size than its arguments say");
    return size ? input.bytes : zeros_or_refuse(call, 0);
}

const void *tgl_take_array(struct tgl_call *call, uint64_t size) {
    return bytes_of(call, tgl_take_input(call), size);
}

/* A new buffer must not show what its memory held before, and the client's shadow counts on zeros. */
const void *tgl_take_contents(struct tgl_call *call, uint64_t size) {
    const struct tgl_input input = tgl_take_input(call);
    if (input.form != TGL_BLOB_NULL && input.form != TGL_BLOB_UNREADABLE)
        return bytes_of(call, input, size);
    return tgl_call_zeros(call, size);
}

static const void *padded_copy(struct tgl_call *call, const void *bytes, uint64_t size, uint64_t room) {
    return bytes ? tgl_call_padded(call, bytes, size, room) : NULL;
}

const void *tgl_take_vector(struct tgl_call *call, uint64_t size) {
    return padded_copy(call, tgl_take_array(call, size), size, TGL_MAX(size, VECTOR_ROOM));
}

const char *tgl_take_string(struct tgl_call *call, int64_t length) {
    const struct tgl_input input = tgl_take_input(call);
    return padded_copy(call, bytes_of(call, input, input.size), input.size,
                       TGL_MAX(input.size, tgl_bytes(length, 1)) + 1);
}

const char *const *tgl_take_strings(struct tgl_call *call, GLsizei count) {
    const struct tgl_input input = tgl_take_input(call);
    const uint8_t *at = bytes_of(call, input, input.size);
    if (!at || !tgl_within_limit(call, count, TGL_MAX_NAMES))
        return NULL;
    const char **strings = tgl_call_scratch(call, tgl_bytes(count, sizeof *strings));
    GLint *lengths = tgl_call_scratch(call, tgl_bytes(count, sizeof *lengths));
    uint64_t left = input.size;
    for (GLsizei i = 0; strings && lengths && i < count; i++) {
        if (left < sizeof(uint32_t))
            return tgl_call_fail(call, "has too few strings");
        TGL_TAKE(at, uint32_t, length);
        left -= sizeof length;
        if (length == TGL_NULL_STRING)
            continue;
        if (length >= left || at[length])
            return tgl_call_fail(call, "has a string that is cut short");
        strings[i] = (const char *)at;
        lengths[i] = (GLint)length;
        at += length + 1;
        left -= length + 1;
    }
    call->string_lengths = lengths;
    return strings;
}

bool tgl_input_matches_binding(struct tgl_call *call, bool is_offset, GLenum target) {
    const GLint bound = tgl_context_integer(call->context, tgl_buffer_targets[tgl_buffer_target_index(target)].binding);
    if (bound == -1 || is_offset != (bound != 0))
        tgl_call_refuse(call, GL_INVALID_OPERATION);
    return !call->refused;
}

const void *tgl_take_sourced(struct tgl_call *call, GLenum target, uint64_t size) {
    const struct tgl_input input = tgl_take_input(call);
    if (!tgl_input_matches_binding(call, input.form == TGL_BLOB_OFFSET, target))
        return NULL;
    if (input.form == TGL_BLOB_OFFSET)
        return (const void *)(uintptr_t)input.size;
    return input.form == TGL_BLOB_NULL ? zeros_or_refuse(call, size) : bytes_of(call, input, size);
}

const void *const *tgl_take_index_lists(struct tgl_call *call, const GLsizei *counts, GLenum type, GLsizei draws) {
    const struct tgl_input input = tgl_take_input(call);
    if (input.form != TGL_BLOB_INLINE || !counts)
        return draws > 0 ? tgl_call_refuse(call, GL_INVALID_OPERATION) : NULL;
    if (input.size < sizeof(uint64_t))
        return tgl_call_fail(call, "has too few indices");
    const uint8_t *at = input.bytes, *end = at + input.size;
    TGL_TAKE(at, uint64_t, in_buffer);
    const void **lists = tgl_call_scratch(call, tgl_bytes(draws, sizeof *lists));
    if (!tgl_input_matches_binding(call, in_buffer, GL_ELEMENT_ARRAY_BUFFER))
        return NULL;
    for (GLsizei i = 0; i < draws; i++) {
        const uint64_t size = in_buffer ? sizeof(uint64_t) : tgl_bytes(counts[i], tgl_index_size(type));
        if (size > (uint64_t)(end - at))
            return tgl_call_fail(call, "has too few indices");
        uint64_t place = (uintptr_t)at;
        if (in_buffer)
            memcpy(&place, at, sizeof place);
        lists[i] = (const void *)(uintptr_t)place;
        at += size;
    }
    return lists;
}

struct tgl_pixel_store tgl_driver_pixel_store(struct tgl_call *call, enum tgl_pixel_direction direction) {
    GLint modes[TGL_PIXEL_MODES];
    for (int mode = 0; mode < TGL_PIXEL_MODES; mode++)
        modes[mode] = tgl_context_integer(call->context, tgl_pixel_modes[direction][mode]);
    if (modes[0] == -1)
        tgl_call_refuse(call, GL_INVALID_OPERATION);
    return tgl_pixel_store_of(modes);
}

void tgl_pixel_store_override(struct tgl_call *call, enum tgl_pixel_direction direction,
                              const struct tgl_pixel_store *now, const struct tgl_pixel_store *wanted) {
    GLint modes[TGL_PIXEL_MODES];
    static_assert(sizeof modes == sizeof *wanted, "the fields are the modes, in order");
    memcpy(modes, wanted, sizeof modes);
    memcpy(call->saved_modes, now, sizeof modes);
    call->modes_direction = direction;
    call->needs_finish = true;
    /* A mode that the context lacks reads as 0 and is wanted as 0, so it is never set. */
    for (int mode = 0; mode < TGL_PIXEL_MODES; mode++) {
        if (modes[mode] != call->saved_modes[mode]) {
            tgl_gl.PixelStorei(tgl_pixel_modes[direction][mode], modes[mode]);
            call->changed_modes |= 1U << mode;
        }
    }
}

void tgl_pixel_store_restore(struct tgl_call *call) {
    for (; call->changed_modes; call->changed_modes &= call->changed_modes - 1) {
        const int mode = __builtin_ctz(call->changed_modes);
        tgl_gl.PixelStorei(tgl_pixel_modes[call->modes_direction][mode], call->saved_modes[mode]);
    }
}

/* True if the bytes have to be looked at; if not, *pointer is what the driver gets. */
static bool take_pixels(struct tgl_call *call, struct tgl_input *input, const void **pointer) {
    *input = tgl_take_input(call);
    const bool is_offset = input->form == TGL_BLOB_OFFSET;
    const bool matches = tgl_input_matches_binding(call, is_offset, GL_PIXEL_UNPACK_BUFFER);
    *pointer = matches && is_offset ? (const void *)(uintptr_t)input->size : NULL;
    if (input->form == TGL_BLOB_NULL && call->session->device->needs_scrubbing)
        input->form = TGL_BLOB_UNREADABLE; /* A new image gets zeros. */
    return matches && !is_offset && input->form != TGL_BLOB_NULL;
}

const void *tgl_take_image(struct tgl_call *call, const struct tgl_image *image) {
    struct tgl_input input;
    const void *pointer;
    if (!take_pixels(call, &input, &pointer))
        return pointer;
    const struct tgl_pixel_store store = tgl_driver_pixel_store(call, TGL_UNPACK);
    struct tgl_pixel_layout layout = tgl_pixel_layout_of(&store, image);
    if (input.form == TGL_BLOB_UNREADABLE || !layout.span) {
        /* If the driver knows a format that we do not, it finds zeros enough. */
        layout = tgl_pixel_layout_of(
            &store, &(struct tgl_image){3, image->width, image->height, image->depth, GL_RGBA, GL_DOUBLE});
        return tgl_call_zeros(call, tgl_size_add(layout.offset, layout.span));
    }
    const uint8_t *sent = call->refused ? NULL : bytes_of(call, input, tgl_layout_wire_size(&layout));
    const bool is_dense = tgl_layout_is_dense(&layout);
    if (!sent || (is_dense && !layout.offset))
        return sent;
    /* The driver reads the bytes as they came, so what the modes skip in the app's memory costs nothing here. */
    const struct tgl_pixel_store as_sent = tgl_pixel_store_as_sent(&store, image, is_dense);
    tgl_pixel_store_override(call, TGL_UNPACK, &store, &as_sent);
    return sent;
}

static bool take_tight_head(struct tgl_call *call) {
    const uint32_t head = (uint32_t)TGL_BLOB_TIGHT << TGL_BLOB_FORM_SHIFT;
    return call->end - call->at >= (ptrdiff_t)sizeof head && !memcmp(call->at, &head, sizeof head) &&
           tgl_take_fixed(call, sizeof head);
}

const void *tgl_take_compressed(struct tgl_call *call, const struct tgl_compressed_image *image) {
    const bool is_tight = take_tight_head(call);
    struct tgl_input input;
    const void *pointer;
    if (!take_pixels(call, &input, &pointer))
        return pointer;
    struct tgl_pixel_store store = tgl_driver_pixel_store(call, TGL_UNPACK);
    if (is_tight && !call->refused) {
        const struct tgl_pixel_store none = {.alignment = store.alignment};
        tgl_pixel_store_override(call, TGL_UNPACK, &store, &none);
        store = none;
    }
    const uint64_t span = tgl_compressed_span(&store, image), reach = tgl_compressed_reach(&store, image);
    const void *sent = call->refused ? NULL : bytes_of(call, input, span);
    return reach > span ? padded_copy(call, sent, span, reach) : sent;
}
