/* Batches that do not add up, into a real worker's decoder over the real driver. The table that the generator writes
 * for the decoder gives every opcode and its least size. */
#include "tests/unit/render/rig.h"

TestSuite(decoder, .init = tgl_rig_open, .fini = tgl_rig_close);

#define RUN(name, ...) tgl_rig_run(WORDS(tgl_rig_opcode(name), __VA_ARGS__))

Test(decoder, refuses_a_short_payload_for_every_opcode) {
    unsigned tried = 0;
    for (uint32_t opcode = 1; opcode < tglr_opcode_count; opcode++) {
        const struct tglr_opcode *known = &tglr_opcodes[opcode];
        const uint32_t words[64] = {opcode}, least = known->fixed_size + 4 * known->blobs;
        cr_assert(known->decode && least < sizeof words, "opcode %u", opcode);
        for (uint32_t size = 0; size < least; size += 4, tried++) {
            const char *reason = tgl_rig_run(words, 4 + size);
            cr_assert(strstr(reason, known->name) && strstr(reason, "cut short"), "%s with %u bytes: '%s'", known->name,
                      size, reason);
        }
    }
    cr_assert_gt(tried, tglr_opcode_count);
}

Test(decoder, refuses_unknown_opcodes) {
    cr_assert(strstr(tgl_rig_run((uint32_t[]){0}, 4), "unknown opcode 0"));
    cr_assert(strstr(tgl_rig_run((uint32_t[]){tglr_opcode_count}, 4), "unknown opcode"));
    cr_assert(strstr(tgl_rig_run((uint32_t[]){1}, 3), "cut short"));
}

Test(decoder, works_out_sizes_by_itself) {
    cr_assert_str_empty(RUN("glDrawPixels", 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, BLOB(TGL_BLOB_INLINE, 4), 7));
    cr_assert(
        strstr(RUN("glDrawPixels", 2, 1, GL_RGBA, GL_UNSIGNED_BYTE, BLOB(TGL_BLOB_INLINE, 4), 7), "another size"));
    cr_assert(strstr(RUN("glUniform4fv", 0, 1 << 30, BLOB(TGL_BLOB_INLINE, 0)), "another size"));
    cr_assert(strstr(RUN("glUniform4fv", 0, 1, BLOB(TGL_BLOB_SLOT, 9)), "not filled"));
    cr_assert(strstr(RUN("glUniform4fv", 0, 1, BLOB(TGL_BLOB_OFFSET, 0), 16, 0), "another size"));
    cr_assert(strstr(RUN("glUniform4fv", 0, 1, BLOB(15, 0)), "unknown form"));
}

Test(decoder, limits_the_names_in_one_call) {
    cr_assert_str_empty(RUN("glDeleteBuffers", INT32_MAX, BLOB(TGL_BLOB_UNREADABLE, 0), 0));
    cr_assert_eq(tgl_rig_error(), GL_OUT_OF_MEMORY);
}

Test(decoder, never_takes_an_offset_for_a_pointer) {
    cr_assert_str_empty(RUN("glTexImage2D", GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                            BLOB(TGL_BLOB_OFFSET, 0), 0x1000, 0));
    cr_assert_eq(tgl_rig_error(), GL_INVALID_OPERATION);

    /* The array's offset outlives its buffer. Drawing from it would crash this process. */
    RUN("glBindTexture", GL_TEXTURE_2D, 1);
    RUN("glTexStorage2D", GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4);
    RUN("glBindFramebufferEXT", GL_FRAMEBUFFER, 1);
    RUN("glFramebufferTexture2D", GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    RUN("glBindBuffer", GL_ARRAY_BUFFER, 1);
    RUN("glBufferData", GL_ARRAY_BUFFER, 0x2000, 0, GL_STATIC_DRAW, BLOB(TGL_BLOB_NULL, 0));
    RUN("glVertexPointer", 4, GL_FLOAT, 0, 0x1000, 0);
    RUN("glEnableClientState", GL_VERTEX_ARRAY);
    RUN("glDrawArrays", GL_POINTS, 0, 3);
    RUN("glDeleteBuffers", 1, BLOB(TGL_BLOB_INLINE, 4), 0, 1);
    cr_assert_str_empty(RUN("glDrawArrays", GL_POINTS, 0, 3));
    cr_assert_eq(tgl_rig_error(), GL_NO_ERROR);
    cr_assert(!tglr_gl.IsBuffer(1) && tglr_gl.IsEnabled(GL_VERTEX_ARRAY));
}
