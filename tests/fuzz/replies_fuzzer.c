/* A server's replies and pushes, into the client library, while an app makes queries into memory of the exact size. */
#include "client/libGL/context/context.h"
#include "client/libGL/state/context_state.h"
#include "common/clock.h"
#include "common/gl/gl.h"
#include "tests/fuzz/records.h"

#define GL(type, name) ((type)tgl_gl_function(name))

static struct tgl_fuzz_input input;
static bool is_lost;
static uint32_t last_id;

static void deliver(const Tgl__Message *message, const uint8_t *payload, size_t size) {
    is_lost |= tgl_requests_deliver(&(struct tgl_packet){(Tgl__Message *)message, payload, size, NULL}) != NULL;
}

/* Random bytes would hardly ever describe a context that has pack buffers. */
static Tgl__ContextInfo *usual_context(void) {
    static int32_t none;
    static float real_none;
    static Tgl__Limit binding = TGL__LIMIT__INIT, *limits = &binding;
    static Tgl__ContextInfo info = TGL__CONTEXT_INFO__INIT;
    binding.pname = GL_PIXEL_PACK_BUFFER_BINDING;
    binding.n_integers = binding.n_floats = info.n_limits = 1;
    binding.integers = &none;
    binding.floats = &real_none;
    info.limits = &limits;
    info.major = 4;
    info.minor = 5;
    return &info;
}

/* Three records make a turn: any message, a context's description, and a reply's payload. */
static void answer(uint32_t request, bool is_creation) {
    size_t size;
    uint8_t *record = tgl_fuzz_record(&input, &size);
    Tgl__Message *message = size ? tgl__message__unpack(NULL, size, record) : NULL;
    if (message) {
        deliver(message, record, size);
        tgl__message__free_unpacked(message, NULL);
    }
    free(record);
    if (!request)
        return;
    Tgl__Reply reply = TGL__REPLY__INIT;
    reply.request = request;
    record = tgl_fuzz_record(&input, &size);
    Tgl__ContextInfo *info = size ? tgl__context_info__unpack(NULL, size, record) : NULL;
    reply.context_info = size || !is_creation ? info : usual_context();
    free(record);
    record = tgl_fuzz_record(&input, &size);
    deliver(TGL_MESSAGE(REPLY, reply, &reply), record, size);
    free(record);
    if (info)
        tgl__context_info__free_unpacked(info, NULL);
}

bool tgl_session_send(const Tgl__Message *message, struct tgl_payload *payload) {
    if (payload)
        tgl_payload_free(payload);
    if (message->body_case == TGL__MESSAGE__BODY_BATCH)
        answer(message->batch->request, false);
    if (message->body_case == TGL__MESSAGE__BODY_CONTEXT_CREATE)
        answer(message->context_create->request, true);
    return true;
}

/* The rest of stream/session.h is here and in idle_session.c. */
bool tgl_session_lost(void) {
    return is_lost;
}
void tgl_session_fail(TGL_UNUSED const char *format, ...) {
    is_lost = true;
}
uint32_t tgl_session_new_id(void) {
    return ++last_id;
}
/* So far away that the client predicts errors and reads pack buffers ahead at once. */
uint64_t tgl_session_round_trip_ns(void) {
    return TGL_NS_PER_S;
}
void tgl_say(TGL_UNUSED const char *format, ...) {}

static void on_message(TGL_UNUSED GLenum source, TGL_UNUSED GLenum type, TGL_UNUSED GLuint id,
                       TGL_UNUSED GLenum severity, GLsizei length, const GLchar *text, TGL_UNUSED const void *user) {
    FUZZ_REQUIRE(!text[length]);
}

static void query_program(void) {
    const GLuint program = GL(PFNGLCREATEPROGRAMPROC, "glCreateProgram")();
    GL(PFNGLLINKPROGRAMPROC, "glLinkProgram")(program);
    Tgl__Reflection empty = TGL__REFLECTION__INIT;
    size_t size;
    uint8_t *record = tgl_fuzz_record(&input, &size);
    Tgl__Reflection *sent = tgl__reflection__unpack(NULL, size, record), *reflection = sent ? sent : &empty;
    reflection->request = last_id;
    deliver(TGL_MESSAGE(REFLECTION, reflection, reflection), NULL, 0);
    if (sent)
        tgl__reflection__free_unpacked(sent, NULL);
    free(record);
    GLint one, two[2];
    GLchar text[8];
    GL(PFNGLGETPROGRAMIVPROC, "glGetProgramiv")(program, GL_LINK_STATUS, &one);
    GL(PFNGLGETPROGRAMINFOLOGPROC, "glGetProgramInfoLog")(program, sizeof text, &one, text);
    GL(PFNGLGETUNIFORMLOCATIONPROC, "glGetUniformLocation")(program, "a[1]");
    GL(PFNGLGETFRAGDATAINDEXPROC, "glGetFragDataIndex")(program, "a");
    GL(PFNGLGETACTIVEATTRIBPROC, "glGetActiveAttrib")(program, 0, sizeof text, &one, &one, &(GLenum){0}, text);
    GL(PFNGLGETACTIVEUNIFORMSIVPROC, "glGetActiveUniformsiv")(program, 2, (GLuint[]){0, 1}, GL_UNIFORM_TYPE, two);
    GL(PFNGLUSEPROGRAMPROC, "glUseProgram")(program);
}

static void query_state(void) {
    GLint one, four[4] = {0};
    void (*const get_integers)(GLenum, GLint *) = tgl_gl_function("glGetIntegerv");
    get_integers(GL_MAX_TEXTURE_SIZE, &one);
    get_integers(GL_VIEWPORT, four);
    get_integers(GL_TEXTURE_BINDING_2D, &one);
    GL(PFNGLACTIVETEXTUREPROC, "glActiveTexture")(GL_TEXTURE1);
    GL(PFNGLBINDTEXTUREEXTPROC, "glBindTexture")(GL_TEXTURE_2D, 1);
    GL(PFNGLGETSTRINGIPROC, "glGetStringi")(GL_EXTENSIONS, 1);
    GL(PFNGLGETSTRINGIPROC, "glGetStringi")(GL_SHADING_LANGUAGE_VERSION, 0);
    GL(PFNGLGETBUFFERSUBDATAPROC, "glGetBufferSubData")(GL_ARRAY_BUFFER, 0, sizeof four, four);
    GL(PFNGLBINDBUFFERPROC, "glBindBuffer")(GL_ARRAY_BUFFER, 1);
    uint8_t *mapped = GL(PFNGLMAPBUFFERRANGEPROC, "glMapBufferRange")(
        GL_ARRAY_BUFFER, 4, 8, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT);
    if (mapped)
        mapped[7]++;
    tgl_context_finish_current();
    GL(PFNGLUNMAPBUFFERPROC, "glUnmapBuffer")(GL_ARRAY_BUFFER);
    GL(PFNGLREADNPIXELSPROC, "glReadnPixels")(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, sizeof four, four);
}

/* The contents come in two pieces of any size. The second ends them, or the app would wait for ever. */
static void read_pack_buffer(void) {
    uint8_t pixels[16];
    GL(PFNGLBINDBUFFERPROC, "glBindBuffer")(GL_PIXEL_PACK_BUFFER, 2);
    GL(PFNGLBUFFERDATAPROC, "glBufferData")(GL_PIXEL_PACK_BUFFER, sizeof pixels, NULL, GL_STREAM_READ);
    GL(PFNGLREADNPIXELSPROC, "glReadnPixels")(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, sizeof pixels, NULL);
    GL(void (*)(void), "glFlush")();
    Tgl__BufferContents contents = TGL__BUFFER_CONTENTS__INIT;
    contents.request = last_id;
    for (int piece = 0; piece < 2; piece++) {
        size_t size;
        uint8_t *record = tgl_fuzz_record(&input, &size);
        contents.is_last = piece;
        deliver(TGL_MESSAGE(BUFFER_CONTENTS, buffer_contents, &contents), record, size);
        free(record);
    }
    GL(PFNGLGETBUFFERSUBDATAPROC, "glGetBufferSubData")(GL_PIXEL_PACK_BUFFER, 0, sizeof pixels, pixels);
}

/* The first rounds teach the client that the call is good. Any span may then get any error. */
static void predict_errors(struct tgl_context *context) {
    for (int round = 0; round < 6; round++) {
        GL(PFNGLMEMORYBARRIERPROC, "glMemoryBarrier")(GL_ALL_BARRIER_BITS);
        GL(GLenum(*)(void), "glGetError")();
        size_t size;
        uint8_t *record = tgl_fuzz_record(&input, &size);
        Tgl__LateError *late = size ? tgl__late_error__unpack(NULL, size, record) : NULL;
        if (late) {
            late->context = tgl_stream_context_id(&context->stream);
            deliver(TGL_MESSAGE(LATE_ERROR, late_error, late), NULL, 0);
            tgl__late_error__free_unpacked(late, NULL);
        }
        free(record);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    setenv("TELEGL_PROGRAM_CACHE", "off", 0);
    input = (struct tgl_fuzz_input){data, size};
    is_lost = false;
    last_id = 0;
    int error;
    struct tgl_context *context = tgl_context_create(&(Tgl__ContextCreate)TGL__CONTEXT_CREATE__INIT, NULL, &error);
    if (!context)
        return 0;
    tgl_context_make_current(context, NULL, NULL);
    predict_errors(context);
    read_pack_buffer();
    /* From here on each call waits for its debug messages, so nothing is predicted. */
    GL(PFNGLDEBUGMESSAGECALLBACKPROC, "glDebugMessageCallback")(on_message, NULL);
    query_program();
    query_state();
    tgl_context_make_current(NULL, NULL, NULL);
    tgl_context_destroy(context);
    return 0;
}
