/* What protocol 2 promises a client, message by message. */
#include "common/store.h"
#include "server/render/session/batch.h"
#include "tests/unit/render/rig.h"

TestSuite(protocol, .init = tgl_rig_open, .fini = tgl_rig_close);

enum {
    SIZE = 64,
    MAPPING = 5,
    PERSISTENT = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT
};

static const Tgl__Limit *limit_of(const Tgl__ContextInfo *info, GLenum pname, bool is_capability) {
    for (size_t i = 0; i < info->n_limits; i++)
        if (info->limits[i]->pname == pname && !info->limits[i]->is_capability == !is_capability)
            return info->limits[i];
    return NULL;
}

Test(protocol, a_context_reports_the_state_that_is_listed) {
    const Tgl__ContextInfo *plain = tgl_rig_context((Tgl__ContextCreate){.context = 2});
    uint32_t pnames[] = {GL_STENCIL_WRITEMASK, GL_MODELVIEW_MATRIX, GL_DITHER, GL_TRIANGLES, 0};
    uint32_t capabilities[] = {GL_DITHER, GL_VIEWPORT};
    const Tgl__ContextInfo *info = tgl_rig_context((Tgl__ContextCreate){.context = 3,
                                                                        .n_pnames = TGL_COUNT(pnames),
                                                                        .pnames = pnames,
                                                                        .n_capabilities = 2,
                                                                        .capabilities = capabilities});
    cr_assert(limit_of(plain, GL_VIEWPORT, false) && !limit_of(plain, GL_MODELVIEW_MATRIX, false));
    cr_assert(!limit_of(info, GL_VIEWPORT, false) && !limit_of(info, GL_VIEWPORT, true));
    cr_assert(!limit_of(info, GL_TRIANGLES, false));
    cr_assert(limit_of(info, GL_MAX_TEXTURE_SIZE, false) && limit_of(info, GL_ARRAY_BUFFER_BINDING, false));
    cr_assert_eq(limit_of(info, GL_STENCIL_WRITEMASK, false)->n_integers, 1);
    cr_assert_eq(limit_of(info, GL_MODELVIEW_MATRIX, false)->n_floats, 16);
    cr_assert(limit_of(info, GL_DITHER, true)->integers[0] && limit_of(info, GL_DITHER, false)->integers[0]);
    cr_assert_eq(tgl_rig_current()->driver.pnames.count, tglr_context_find(&tgl_rig_session, 2)->driver.pnames.count);

    static uint8_t packed[1 << 16];
    cr_assert_leq(tgl__context_info__get_packed_size(plain), sizeof packed);
    const struct tgl_hash identity = tgl_hash_bytes(packed, tgl__context_info__pack(plain, packed));
    cr_assert(info->identity_low == identity.low && info->identity_high == identity.high);
}

static void map(GLenum target, GLuint id, GLbitfield access) {
    CALL("glTglMappingOpen", id, TGL_BY_TARGET, target, GL_FALSE, WIDE(0), WIDE(SIZE), access, GL_FALSE);
    cr_assert_eq(tgl_rig_error(), GL_NO_ERROR);
}

static void make_buffer(GLenum target, GLuint name) {
    CALL_ON("glGenBuffers", name);
    CALL("glBindBuffer", target, name);
    CALL("glBufferStorage", target, WIDE(SIZE), PERSISTENT | GL_DYNAMIC_STORAGE_BIT, BLOB(TGL_BLOB_NULL, 0));
}

static void write_byte(GLuint id, uint64_t offset, uint8_t value) {
    const struct {
        struct tgl_run run;
        uint8_t value;
    } runs = {{offset, 1, 0xFF}, value};
    CALL_WITH(&runs, sizeof runs.run + 1, "glTglMappingWrite", id, WIDE(sizeof runs.run + 1));
}

/* -1 if the worker ignored the call. */
static int read_byte(GLuint id, uint64_t offset) {
    CALL("glTglMappingRead", id, WIDE(offset), WIDE(1));
    const struct tgl_packet *reply = tgl_rig_reply();
    return reply->payload_size > sizeof(uint64_t) ? reply->payload[sizeof(uint64_t)] : -1;
}

Test(protocol, a_mapping_ends_with_an_unmap_new_storage_or_deletion) {
    for (GLuint way = 0; way < 3; way++) {
        CALL("glBindBuffer", GL_ARRAY_BUFFER, 1);
        CALL("glBufferData", GL_ARRAY_BUFFER, WIDE(SIZE), GL_STATIC_DRAW, BLOB(TGL_BLOB_NULL, 0));
        map(GL_ARRAY_BUFFER, MAPPING + way, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT);
        write_byte(MAPPING + way, 3, 42);
        CALL("glBufferData", GL_ARRAY_BUFFER, WIDE(SIZE), GL_NONE, BLOB(TGL_BLOB_NULL, 0));
        cr_assert_eq(tgl_rig_error(), GL_INVALID_ENUM);
        cr_assert_eq(read_byte(MAPPING + way, 3), 42);
        if (way == 0)
            CALL("glUnmapNamedBuffer", 1);
        else if (way == 1)
            CALL("glBufferData", GL_ARRAY_BUFFER, WIDE(1), GL_STATIC_DRAW, BLOB(TGL_BLOB_NULL, 0));
        else
            CALL_ON("glDeleteBuffers", 1);
        write_byte(MAPPING + way, 3, 43);
        cr_assert_eq(read_byte(MAPPING + way, 3), -1);
        cr_assert_eq(tgl_rig_session.mappings.by_id.count, 0);
    }
}

Test(protocol, a_deleted_buffer_can_be_mapped_until_its_last_binding_goes) {
    CALL_ON("glGenVertexArrays", 1);
    CALL("glBindVertexArray", 1);
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 1);
    CALL("glBindVertexArray", 0);
    CALL_ON("glDeleteBuffers", 1);
    make_buffer(GL_ARRAY_BUFFER, 1);
    map(GL_ARRAY_BUFFER, MAPPING + 1, PERSISTENT);
    CALL("glBindVertexArray", 1);
    map(GL_ELEMENT_ARRAY_BUFFER, MAPPING, PERSISTENT);
    CALL("glBindVertexArray", 0);
    write_byte(MAPPING, 3, 42);
    cr_assert_eq(read_byte(MAPPING, 3), 42);
    cr_assert_eq(read_byte(MAPPING + 1, 3), 0);

    /* All in one batch, so that only the read itself can notice that the buffer has gone. */
    cr_assert_str_empty(
        tgl_rig_run(WORDS(tgl_rig_opcode("glBindVertexArray"), 1, tgl_rig_opcode("glBindBuffer"),
                          GL_ELEMENT_ARRAY_BUFFER, 0, tgl_rig_opcode("glTglMappingRead"), MAPPING, WIDE(3), WIDE(1))));
    cr_assert_eq(tgl_rig_reply()->payload_size, sizeof(uint64_t));
    cr_assert_eq(tgl_rig_session.mappings.by_id.count, 1);
}

static void expect_change(uint64_t offset, uint32_t size, uint8_t first) {
    const struct tgl_packet *packet = tgl_rig_next();
    struct tgl_run run;
    cr_assert_eq(packet->message->body_case, TGL__MESSAGE__BODY_MAPPING_CHANGE);
    cr_assert_eq(packet->message->mapping_change->mapping, MAPPING);
    cr_assert(tgl_run_read(packet->payload, packet->payload_size, 0, SIZE, &run));
    cr_assert(run.offset == offset && run.size == size && packet->payload_size == sizeof run + size);
    cr_assert_eq(packet->payload[sizeof run], first);
}

static void device_writes(uint8_t value) {
    const uint8_t bytes[] = {0, value, 0, 0};
    CALL_WITH(bytes, sizeof bytes, "glBufferSubData", GL_ARRAY_BUFFER, WIDE(8), WIDE(sizeof bytes));
}

Test(protocol, the_devices_writes_come_before_any_sign_that_they_are_done) {
    make_buffer(GL_ARRAY_BUFFER, 1);
    map(GL_ARRAY_BUFFER, MAPPING, PERSISTENT);
    write_byte(MAPPING, 0, 7);
    CALL("glTglMappingWatch", MAPPING, GL_TRUE);
    expect_change(0, SIZE, 7);
    write_byte(MAPPING, 1, 8); /* The client's own write does not come back. */

    device_writes(1);
    CALL("glTglFence", 77, GL_TRUE);
    expect_change(9, 1, 1);
    cr_assert_eq(tgl_rig_next()->message->fence_signalled->fence, 77);

    device_writes(2);
    CALL("glQueryCounter", 1, GL_TIMESTAMP);
    CALL("glTglWatchQuery", 1, 78);
    expect_change(9, 1, 2);
    cr_assert_eq(tgl_rig_next()->message->query_result->request, 78);

    device_writes(3);
    const uint32_t read[] = {tgl_rig_opcode("glGetBufferSubData"), GL_ARRAY_BUFFER, WIDE(0), WIDE(1)};
    tglr_batch_run(&tgl_rig_session, &(Tgl__Batch){.context = 1, .request = 79}, (const uint8_t *)read, sizeof read);
    expect_change(9, 1, 3);
    cr_assert_eq(tgl_rig_next()->message->reply->request, 79);

    device_writes(4); /* With no further message, for an app that polls the memory. */
    expect_change(9, 1, 4);

    CALL_BARE("glFinish");
    CALL("glEnable", GL_BLEND);
    cr_assert_eq(tgl_rig_session.mappings.unfinished_writes, 0, "a comparison is due though nothing could write");
}

Test(protocol, query_results_come_in_the_order_of_their_ends) {
    enum { COUNT = 200 };
    for (GLuint i = 1; i <= COUNT; i++) {
        CALL("glQueryCounter", COUNT + 1 - i, GL_TIMESTAMP);
        CALL("glTglWatchQuery", COUNT + 1 - i, i);
    }
    CALL_ON("glDeleteQueries", COUNT);
    for (GLuint i = 2; i <= COUNT; i++)
        cr_assert_eq(tgl_rig_next()->message->query_result->request, i);
}

static void make_drawable(void) {
    CALL("glBindFramebufferEXT", GL_FRAMEBUFFER, 1);
    CALL("glBindTexture", GL_TEXTURE_2D, 1);
    CALL("glTexStorage2D", GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4);
    CALL("glFramebufferTexture", GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, 1, 0);
}

static void expect_primitive(bool is_inside, GLenum error) {
    const Tgl__Reply *reply = tgl_rig_reply()->message->reply;
    cr_assert_eq(reply->in_primitive, is_inside);
    cr_assert_eq(reply->gl_error, error);
}

Test(protocol, a_reply_says_whether_a_primitive_is_open) {
    CALL("glBegin", GL_POINTS);
    expect_primitive(false, GL_INVALID_FRAMEBUFFER_OPERATION);
    make_drawable();
    CALL("glBegin", GL_POINTS);
    expect_primitive(true, GL_NO_ERROR);
    CALL_BARE("glEnd");

    /* The first list calls one that is defined only later. */
    CALL("glNewList", 1, GL_COMPILE);
    CALL("glCallList", 2);
    CALL_BARE("glEndList");
    CALL("glNewList", 2, GL_COMPILE);
    CALL("glBegin", GL_LINES);
    CALL_BARE("glEndList");
    CALL("glNewList", 3, GL_COMPILE);
    CALL_BARE("glEnd");
    CALL_BARE("glEndList");
    expect_primitive(false, GL_NO_ERROR);
    CALL("glListBase", 1);
    CALL("glCallList", 1);
    expect_primitive(true, GL_NO_ERROR);
    CALL_WITH("\2", 1, "glCallLists", 1, GL_UNSIGNED_BYTE);
    expect_primitive(false, GL_NO_ERROR);
}

Test(protocol, a_per_call_slot_is_freed_by_its_call) {
    static const uint8_t bytes[SIZE];
    CALL("glBindBuffer", GL_ARRAY_BUFFER, 1);
    for (uint32_t slot = 0; slot <= TGL_CALL_BLOBS; slot++) {
        CALL_WITH(bytes, SIZE, "glTglBlobPart", slot, WIDE(SIZE), WIDE(0), SIZE);
        CALL("glBufferData", GL_ARRAY_BUFFER, WIDE(SIZE), GL_STATIC_DRAW, BLOB(TGL_BLOB_SLOT, slot));
        cr_assert_eq(tgl_rig_session.slot_pool.bytes, slot < TGL_CALL_BLOBS ? 0 : SIZE);
        cr_assert_eq(tgl_rig_session.worker.counters.staging_bytes, SIZE);
    }
}

Test(protocol, a_tight_compressed_image_ignores_the_pixel_store) {
    static const char blocks[] = "sixteen bytes...and sixteen more";
    const GLenum modes[][2] = {{GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4},
                               {GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4},
                               {GL_UNPACK_COMPRESSED_BLOCK_SIZE, 16},
                               {GL_UNPACK_ROW_LENGTH, 1 << 20},
                               {GL_UNPACK_SKIP_ROWS, 1 << 20}};
    for (size_t i = 0; i < TGL_COUNT(modes); i++)
        CALL("glPixelStorei", modes[i][0], modes[i][1]);
    CALL_WITH(blocks, 32, "glCompressedTexImage2D", GL_TEXTURE_2D, 0, GL_COMPRESSED_RG_RGTC2, 4, 8, 0, 32,
              BLOB(TGL_BLOB_TIGHT, 0));
    for (size_t i = 0; i < TGL_COUNT(modes); i++)
        cr_assert_eq(tgl_rig_integer(modes[i][0]), modes[i][1]);

    /* It comes back from as far into a huge image, as two rows of one block. */
    const GLenum pack[] = {GL_PACK_COMPRESSED_BLOCK_WIDTH, GL_PACK_COMPRESSED_BLOCK_HEIGHT,
                           GL_PACK_COMPRESSED_BLOCK_SIZE, GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS};
    for (size_t i = 0; i < TGL_COUNT(pack); i++)
        CALL("glPixelStorei", pack[i], modes[i][1]);
    CALL("glGetCompressedTexImage", GL_TEXTURE_2D, 0, BLOB(TGL_BLOB_NULL, 0));
    const struct tgl_packet *reply = tgl_rig_reply();
    cr_assert_eq(reply->payload_size, sizeof(uint64_t) + 2 * (sizeof(struct tgl_run) + 16));
    for (uint64_t row = 0; row < 2; row++) {
        const uint8_t *at = reply->payload + sizeof(uint64_t) + row * (sizeof(struct tgl_run) + 16);
        const struct tgl_run run = {((1 << 18) + row) * (4 << 20), 16, 0xFF};
        cr_assert_arr_eq(at, &run, sizeof run);
        cr_assert_arr_eq(at + sizeof run, blocks + 16 * row, 16);
    }
}

static GLuint deleted_monitors[2];

static void note_deleted_monitors(GLsizei count, GLuint *monitors) {
    cr_assert_eq(count, TGL_COUNT(deleted_monitors));
    memcpy(deleted_monitors, monitors, sizeof deleted_monitors);
}

/* Only some GPUs have the extension, so the test stands in for the driver's function. */
Test(protocol, the_monitors_to_delete_reach_the_driver) {
    enum { VERSION_1_OPCODE = 251 };
    const GLuint monitors[] = {7, 9};
    tglr_gl.DeletePerfMonitorsAMD = note_deleted_monitors;
    CALL_WITH(monitors, sizeof monitors, "glDeletePerfMonitorsAMD", 2);
    cr_assert_arr_eq(deleted_monitors, monitors, sizeof monitors);

    cr_assert_str_empty(tgl_rig_run(WORDS(VERSION_1_OPCODE, 2)));
    cr_assert_eq(tgl_rig_reply()->payload_size, 0);
    cr_assert_arr_eq(deleted_monitors, monitors, sizeof monitors);
}

Test(protocol, pixels_come_as_runs_at_their_true_offsets) {
    make_drawable();
    CALL("glPixelStorei", GL_PACK_ROW_LENGTH, 1 << 20);
    CALL("glPixelStorei", GL_PACK_SKIP_ROWS, 4096);
    /* The first row and the first column lie outside the framebuffer, and stay the app's. */
    CALL("glReadPixels", -1U, -1U, 3, 2, GL_RGBA, GL_UNSIGNED_BYTE, BLOB(TGL_BLOB_NULL, 0));
    const struct tgl_packet *reply = tgl_rig_reply();
    const struct tgl_run run = {(UINT64_C(4097) << 22) + 4, 8, 0xFF};
    cr_assert_eq(reply->payload_size, sizeof(uint64_t) + sizeof run + run.size);
    cr_assert_arr_eq(reply->payload + sizeof(uint64_t), &run, sizeof run);
    cr_assert_eq(tgl_rig_integer(GL_PACK_SKIP_ROWS), 4096);
    CALL("glReadnPixels", 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, 4096, BLOB(TGL_BLOB_NULL, 0));
    cr_assert_eq(tgl_rig_error(), GL_INVALID_OPERATION);
}

static void get_four_integers(TGL_UNUSED GLenum pname, GLint *values) {
    memcpy(values, (const GLint[]){1, 2, 3, 4}, 4 * sizeof *values);
}

Test(protocol, a_result_is_no_longer_than_the_clients_table_allows) {
    tgl_rig_context((Tgl__ContextCreate){.context = 2, .pname_edition = 1});
    void (*const get_integers)(GLenum, GLint *) = tglr_gl.GetIntegerv;
    tglr_gl.GetIntegerv = get_four_integers;
    CALL("glGetIntegerv", GL_VBO_FREE_MEMORY_ATI);
    cr_assert_eq(tgl_rig_reply()->payload_size, sizeof(uint64_t) + 4 * sizeof(GLint));
    tgl_rig_use(1);
    CALL("glGetIntegerv", GL_VBO_FREE_MEMORY_ATI);
    cr_assert_eq(tgl_rig_reply()->payload_size, sizeof(uint64_t) + sizeof(GLint));
    tglr_gl.GetIntegerv = get_integers;
}
