/* A client's messages and batches, into the worker. A fault does not end the run, so that state builds up. */
#include "server/render/calls/slots.h"
#include "server/render/frames/frame_sender.h"
#include "server/render/gl/object.h"
#include "server/render/session/context.h"
#include "server/render/session/session.h"
#include "tests/fuzz/model_driver.h"
#include "tests/fuzz/records.h"

enum { MESSAGE = 0xF0, MODELLED = 0xC0, RAW = 0xC0, QUOTA = 16 << 20 };

TGL_EXPORT const char *
__asan_default_options(void); /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
const char *__asan_default_options(void) {
    return "allocator_may_return_null=1:max_allocation_size_mb=32";
}

bool tgl_link_send(TGL_UNUSED struct tgl_link *link, const Tgl__Message *message, struct tgl_payload *payload) {
    FUZZ_REQUIRE(protobuf_c_message_check(&message->base));
    if (payload)
        tgl_payload_free(payload);
    return true;
}

struct tgl_link_measures tgl_link_measure(TGL_UNUSED struct tgl_link *link) {
    return (struct tgl_link_measures){0};
}

void tgl_link_close(TGL_UNUSED struct tgl_link *link, TGL_UNUSED const char *reason) {}

void tgl_packet_free(TGL_UNUSED struct tgl_packet *packet) {}

static uint32_t favourites[UINT8_MAX], favourite_count;

static struct tglr_device *start(void) {
    for (uint32_t opcode = 0; opcode < tglr_opcode_count; opcode++)
        if (tglr_opcodes[opcode].name &&
            (tgl_model_function(tglr_opcodes[opcode].name) || !strncmp(tglr_opcodes[opcode].name, "glTgl", 5)))
            favourites[favourite_count++] = opcode;
    char error[TGL_REASON_SIZE];
    return tgl_checked(tglr_device_open(0, error));
}

static void handle(struct tglr_session *session, const Tgl__Message *message, const uint8_t *payload, size_t size) {
    tglr_session_handle(session, &(struct tgl_packet){(Tgl__Message *)message, payload, size, NULL});
    *session->worker.failure = '\0';
    session->call.refused = false;
}

/* Random words would hardly ever make a call that adds up, so one byte stands for a likely word. */
static uint32_t likely_word(uint8_t byte) {
    static const uint32_t words[] = {GL_FLOAT,
                                     GL_UNSIGNED_BYTE,
                                     GL_UNSIGNED_SHORT,
                                     GL_UNSIGNED_INT,
                                     GL_RGBA,
                                     GL_BITMAP,
                                     GL_TEXTURE_2D,
                                     GL_ARRAY_BUFFER,
                                     GL_ELEMENT_ARRAY_BUFFER,
                                     GL_PIXEL_PACK_BUFFER,
                                     GL_PIXEL_UNPACK_BUFFER,
                                     GL_DRAW_INDIRECT_BUFFER,
                                     GL_UNPACK_ROW_LENGTH,
                                     GL_UNPACK_SKIP_ROWS,
                                     GL_PACK_ROW_LENGTH,
                                     GL_PACK_SKIP_PIXELS,
                                     GL_COMPILE,
                                     GL_COMPILE_AND_EXECUTE,
                                     GL_FRONT,
                                     GL_FRONT_AND_BACK,
                                     GL_ACCUM,
                                     GL_RETURN,
                                     GL_ACCUM_BUFFER_BIT,
                                     GL_SELECT,
                                     GL_VERTEX_ARRAY,
                                     1 << 16,
                                     INT32_MAX,
                                     UINT32_MAX};
    const uint32_t low = byte % 32;
    switch (byte / 32) {
    case 3: return low;
    case 4: return TGL_BLOB_INLINE << TGL_BLOB_FORM_SHIFT | low;
    case 5: return (TGL_BLOB_SLOT + low / 8) << TGL_BLOB_FORM_SHIFT | low % 2;
    case 6:
    case 7: return words[low % TGL_COUNT(words)];
    default: return byte < 48 ? 0 : byte % 5;
    }
}

/* The first two bytes choose a real opcode, often one with a model or hand-written code behind it, and whether the
 * rest is taken as it is. */
static void run_call(struct tglr_session *session, const uint8_t *record, size_t size) {
    const bool is_raw = record[1] >= RAW;
    const size_t batch_size = sizeof(uint32_t) + (size - 2) * (is_raw ? 1 : sizeof(uint32_t));
    uint32_t *words = tgl_checked(malloc(batch_size));
    words[0] = record[0] < MODELLED ? favourites[record[0] % favourite_count]
                                    : (uint32_t)(record[0] << 8 | record[1]) % tglr_opcode_count;
    if (is_raw)
        memcpy(words + 1, record + 2, size - 2);
    for (size_t i = 2; !is_raw && i < size; i++)
        words[i - 1] = likely_word(record[i]);
    Tgl__Batch batch = TGL__BATCH__INIT;
    batch.context = batch.request = 1;
    handle(session, TGL_MESSAGE(BATCH, batch, &batch), (uint8_t *)words, batch_size);
    free(words);
}

static void open_context(struct tglr_session *session) {
    Tgl__ContextCreate context = TGL__CONTEXT_CREATE__INIT;
    Tgl__SurfaceCreate surface = TGL__SURFACE_CREATE__INIT;
    Tgl__ContextBind bind = TGL__CONTEXT_BIND__INIT;
    context.context = bind.context = surface.surface = surface.config = bind.draw_surface = bind.read_surface = 1;
    surface.width = surface.height = 8;
    surface.double_buffered = surface.accumulation = true;
    handle(session, TGL_MESSAGE(CONTEXT_CREATE, context_create, &context), NULL, 0);
    handle(session, TGL_MESSAGE(SURFACE_CREATE, surface_create, &surface), NULL, 0);
    handle(session, TGL_MESSAGE(CONTEXT_BIND, context_bind, &bind), NULL, 0);
}

/* Calls on two slots of one size, or on a buffer, would otherwise take several lucky calls to set up. */
static void make_objects(struct tglr_session *session) {
    Tgl__Batch empty = TGL__BATCH__INIT;
    empty.context = 1;
    handle(session, TGL_MESSAGE(BATCH, batch, &empty), (const uint8_t *)&(uint64_t){0}, 0);
    static const uint8_t bytes[12] = {1, 2, 3};
    for (GLuint slot = TGL_CALL_BLOBS; slot < TGL_CALL_BLOBS + 2; slot++)
        tglr_slot_write(&session->call, slot, sizeof bytes, 0, sizeof bytes, bytes);
    tglr_object_ensure(tglr_context_find(session, 1), TGL_BUFFER, UINT16_MAX, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct tglr_device *device;
    static struct tglr_frame_sender *frames;
    tgl_model_driver_reset();
    if (!device) {
        device = start();
        frames = tglr_frame_sender_new(NULL);
    }
    struct tglr_session *session = TGL_NEW(struct tglr_session);
    tglr_session_init(session, device, &(struct tglr_limits){.memory_bytes = QUOTA});
    session->surfaces.frames = frames;
    open_context(session);
    make_objects(session);
    for (struct tgl_fuzz_input input = {data, size}; input.left;) {
        uint8_t *record = tgl_fuzz_record(&input, &size);
        Tgl__Message *message = size && record[0] >= MESSAGE ? tgl__message__unpack(NULL, size - 1, record + 1) : NULL;
        if (message) {
            uint8_t *payload = tgl_fuzz_record(&input, &size);
            handle(session, message, payload, size);
            tgl__message__free_unpacked(message, NULL);
            free(payload);
        } else if (size >= 2) {
            run_call(session, record, size);
        }
        free(record);
    }
    tglr_session_poll(session);
    tglr_session_release(session);
    FUZZ_REQUIRE(!session->worker.counters.memory_bytes && !session->worker.counters.staging_bytes);
    free(session);
    return 0;
}
