#include "tests/unit/client/false_server.h"

#include "client/libGL/context/context.h"
#include "client/libGL/stream/stream.h"
#include "common/gl/gl.h"

static const void *scripted;
static size_t scripted_size;
static const char *complaint;
static uint32_t last_id;

void tgl_false_server_replies(const void *results, size_t size) {
    scripted = results;
    scripted_size = size;
}

const char *tgl_false_server_complaint(void) {
    return complaint;
}

void tgl_false_server_start(void) {
    int error;
    tgl_context_make_current(tgl_context_create(&(Tgl__ContextCreate)TGL__CONTEXT_CREATE__INIT, NULL, &error), NULL,
                             NULL);
}

static void reply(uint32_t request, Tgl__ContextInfo *info) {
    Tgl__Reply body = TGL__REPLY__INIT;
    body.request = request;
    body.context_info = info;
    const Tgl__Message *message = TGL_MESSAGE(REPLY, reply, &body);
    tgl_requests_deliver(
        &(struct tgl_packet){.message = (Tgl__Message *)message, .payload = scripted, .payload_size = scripted_size});
}

static void describe_context(uint32_t request) {
    int32_t state[][2] = {{GL_TEXTURE_BINDING_2D, 0}, {GL_ACTIVE_TEXTURE, GL_TEXTURE0}, {GL_DEPTH_FUNC, GL_LESS}};
    Tgl__Limit limits[TGL_COUNT(state)], *listed[TGL_COUNT(state)];
    float unused = 0;
    for (size_t i = 0; i < TGL_COUNT(state); i++) {
        tgl__limit__init(listed[i] = &limits[i]);
        limits[i].pname = (uint32_t)state[i][0];
        limits[i].n_integers = limits[i].n_floats = 1;
        limits[i].integers = &state[i][1];
        limits[i].floats = &unused;
    }
    Tgl__ContextInfo info = TGL__CONTEXT_INFO__INIT;
    info.major = 3;
    info.limits = listed;
    info.n_limits = TGL_COUNT(state);
    reply(request, &info);
}

bool tgl_session_send(const Tgl__Message *message, struct tgl_payload *payload) {
    tgl_payload_free(payload);
    if (message->body_case == TGL__MESSAGE__BODY_BATCH && message->batch->request)
        reply(message->batch->request, NULL);
    if (message->body_case == TGL__MESSAGE__BODY_CONTEXT_CREATE)
        describe_context(message->context_create->request);
    return true;
}

void tgl_session_fail(const char *format, ...) {
    complaint = format;
}

bool tgl_session_lost(void) {
    return complaint;
}

uint64_t tgl_session_round_trip_ns(void) {
    return 0;
}

uint32_t tgl_session_new_id(void) {
    return ++last_id;
}
