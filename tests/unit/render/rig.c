#include "tests/unit/render/rig.h"

#include <sys/socket.h>
#include <unistd.h>

#include "server/render/session/batch.h"
#include "tests/support/process.h"

enum { MOST_PACKETS = 4096 };

struct tglr_session tgl_rig_session;
static struct tglr_session *const session = &tgl_rig_session;
static uint32_t context;

/* The link's thread adds to these. */
static struct tgl_packet *packets[MOST_PACKETS];
static _Atomic size_t arrived;
static size_t taken;

static void keep_packet(TGL_UNUSED void *user, struct tgl_packet *packet) {
    if (arrived == MOST_PACKETS)
        abort();
    packets[arrived] = packet;
    arrived++;
}

static void ignore_close(TGL_UNUSED void *user, TGL_UNUSED const char *reason) {}

void tgl_rig_open(void) {
    static const struct tgl_link_events events = {.on_packet = keep_packet, .on_closed = ignore_close};
    static struct tgl_link *client;
    int pair[2];
    char error[TGL_REASON_SIZE];
    struct tglr_device *device = NULL;
    setenv("force_gl_names_reuse", "true", 1);
    setenv("MESA_DEBUG", "silent", 1); /* It would announce that setting. */
    for (int index = 0; !device && index < TGLR_MAX_DEVICES; index++)
        device = tglr_device_open(index, error);
    cr_assert(device, "%s", error);
    tglr_session_init(session, device, &(struct tglr_limits){0});
    cr_assert_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, pair), 0);
    cr_assert(client = tgl_link_adopt(pair[0], 0, &events));
    session->worker.link = tgl_link_adopt(pair[1], 0, &events);
    tgl_rig_context((Tgl__ContextCreate){.context = 1, .shares_framebuffer_names = true});
}

void tgl_rig_close(void) {
    tglr_session_release(session);
    tglr_device_close(session->worker.device);
}

const struct tgl_packet *tgl_rig_next(void) {
    for (int ms = 0; taken == arrived; ms++, usleep(1000)) {
        cr_assert_lt(ms, TGL_TEST_PATIENCE_S * 1000, "the worker has sent nothing more");
        tglr_session_poll(session);
    }
    return packets[taken++];
}

const Tgl__ContextInfo *tgl_rig_context(Tgl__ContextCreate request) {
    tglr_context_open(session, &request);
    context = request.context;
    const Tgl__ContextInfo *info = tgl_rig_next()->message->reply->context_info;
    cr_assert(info);
    return info;
}

void tgl_rig_use(uint32_t id) {
    context = id;
}

struct tglr_context *tgl_rig_current(void) {
    return tglr_context_find(session, context);
}

const char *tgl_rig_run(const uint32_t *words, size_t size) {
    uint8_t *bytes = tgl_checked(malloc(size));
    *session->worker.failure = '\0';
    tglr_batch_run(session, &(Tgl__Batch){.context = context}, memcpy(bytes, words, size), size);
    free(bytes);
    return session->worker.failure;
}

uint32_t tgl_rig_opcode(const char *name) {
    for (uint32_t opcode = 0; opcode < tglr_opcode_count; opcode++)
        if (tglr_opcodes[opcode].name && !strcmp(tglr_opcodes[opcode].name, name))
            return opcode;
    cr_assert_fail("there is no %s", name);
    return 0;
}

void tgl_rig_call(const char *name, const uint32_t *words, size_t size, const void *blob, size_t blob_size) {
    uint32_t *batch = tgl_checked(calloc(1, size + blob_size + 16));
    size_t count = 1 + size / 4;
    batch[0] = tgl_rig_opcode(name);
    if (size)
        memcpy(batch + 1, words, size);
    if (blob) {
        batch[count++] = BLOB(TGL_BLOB_INLINE, blob_size);
        count += count % 2;
        memcpy(batch + count, blob, blob_size);
        count += (blob_size + 3) / 4;
    }
    const char *failure = tgl_rig_run(batch, 4 * count);
    free(batch);
    cr_assert_str_empty(failure, "%s", failure);
}

const struct tgl_packet *tgl_rig_reply(void) {
    tglr_batch_run(session, &(Tgl__Batch){.context = context, .request = 1}, NULL, 0);
    const struct tgl_packet *packet = tgl_rig_next();
    cr_assert_eq(packet->message->body_case, TGL__MESSAGE__BODY_REPLY);
    return packet;
}

GLint tgl_rig_integer(GLenum pname) {
    GLint value;
    CALL("glGetIntegerv", pname);
    const struct tgl_packet *reply = tgl_rig_reply();
    cr_assert_eq(reply->message->reply->gl_error, GL_NO_ERROR);
    cr_assert_eq(reply->payload_size, sizeof(uint64_t) + sizeof value);
    memcpy(&value, reply->payload + sizeof(uint64_t), sizeof value);
    return value;
}

GLenum tgl_rig_error(void) {
    return tglr_error_take(&tgl_rig_current()->driver);
}
