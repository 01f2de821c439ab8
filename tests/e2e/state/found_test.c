/* One scenario for each kind of fault that tests/differential or the audit has found. */
#include "tests/support/scenario.h"

#include <string.h>

#define AUDITED .settings = {"TELEGL_AUDIT=1"}

static struct tgl_test_context sharing_context(void) {
    return tgl_test_context_create(tgl_scenario_context.api, TGL_PBUFFER, false, &tgl_scenario_context);
}

static void finish_and_enter(const struct tgl_test_context *context) {
    glFinish();
    tgl_test_context_bind(context);
}

TGL_SCENARIO(found, gles1_refuses_later_targets_and_modes, .api = TGL_ES1, AUDITED) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    CHECK_EQ(glGetError(), GL_INVALID_ENUM);
    glPixelStorei(GL_PACK_SKIP_IMAGES, 1);
    CHECK_EQ(glGetError(), GL_INVALID_ENUM);
}

TGL_SCENARIO(found, a_list_makes_its_deleted_query_again, .api = TGL_COMPAT, .settings = {"TELEGL_NAME_WRAP=16"}) {
    /* After these, the client's next name is not the driver's. */
    GLuint names[20], query;
    glGenQueries(20, names);
    glDeleteQueries(20, names);
    glGenQueries(1, &query);
    glNewList(1, GL_COMPILE);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glEndList();
    glDeleteQueries(1, &query);
    glCallList(1);
    GLint current = 0;
    glGetQueryiv(GL_SAMPLES_PASSED, GL_CURRENT_QUERY, &current);
    CHECK_EQ(current, query);
}

TGL_SCENARIO(found, two_contexts_compile_one_name_and_the_last_to_end_wins, .api = TGL_COMPAT, AUDITED) {
    const struct tgl_test_context other = sharing_context();
    glNewList(1, GL_COMPILE);
    glLineWidth(2);
    glDrawBuffer(GL_NONE); /* The worker cuts the list here. */
    finish_and_enter(&other);
    glNewList(1, GL_COMPILE);
    glLineWidth(3);
    glEndList();
    CHECK(glIsList(1));
    glCallList(1);
    CHECK_EQ(tgl_test_integer(GL_LINE_WIDTH), 3);
    finish_and_enter(&tgl_scenario_context);
    glEndList();
    glCallList(1);
    CHECK_EQ(tgl_test_integer(GL_LINE_WIDTH), 2);
}

TGL_SCENARIO(found, waiting_in_the_server_is_judged_without_asking) {
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    CHECK_EQ(glGetError(), GL_NO_ERROR);
    CHECK_ROUND_TRIPS(0, glWaitSync(sync, 0, GL_TIMEOUT_IGNORED); CHECK_EQ(glGetError(), GL_NO_ERROR));
    glWaitSync(sync, 0, 5);
    CHECK_EQ(glGetError(), GL_INVALID_VALUE);
    glDeleteSync(sync);
    glWaitSync(sync, 0, GL_TIMEOUT_IGNORED);
    CHECK_EQ(glGetError(), GL_INVALID_VALUE);
}

TGL_SCENARIO(found, the_binding_offset_of_a_client_array_is_its_pointer, .api = TGL_COMPAT, AUDITED) {
    glVertexAttribPointer(1, 4, GL_FLOAT, GL_FALSE, 0, (const void *)0x123450);
    GLint offset = 0;
    glGetIntegeri_v(GL_VERTEX_BINDING_OFFSET, 1, &offset);
    CHECK_EQ(offset, 0x123450);
}

TGL_SCENARIO(found, a_call_on_a_vertex_array_need_not_make_it, AUDITED) {
    GLuint array;
    glGenVertexArrays(1, &array);
    CHECK(!glIsVertexArray(array));
    glDisableVertexArrayAttrib(array, 3);
    OBSERVE("error 0x%x", glGetError());
    CHECK(!glIsVertexArray(array));
}

TGL_SCENARIO(found, an_old_error_shows_when_the_driver_answers_in_a_compiled_primitive, .api = TGL_COMPAT) {
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glLineWidth(-1);
    glFinish();
    glBegin(GL_TRIANGLES);
    OBSERVE("error 0x%x", glGetError());
    glEnd();
    glEndList();
    OBSERVE("error 0x%x", glGetError());
}

TGL_SCENARIO(found, another_context_calls_the_old_list_until_the_new_one_ends, .api = TGL_COMPAT, AUDITED) {
    const struct tgl_test_context other = sharing_context();
    glNewList(1, GL_COMPILE);
    glLineWidth(2);
    glEndList();
    glNewList(1, GL_COMPILE);
    glLineWidth(3);
    glDrawBuffer(GL_NONE);
    finish_and_enter(&other);
    glCallList(1);
    CHECK_EQ(tgl_test_integer(GL_LINE_WIDTH), 2);
    finish_and_enter(&tgl_scenario_context);
    glEndList();
    glCallList(1);
    CHECK_EQ(tgl_test_integer(GL_LINE_WIDTH), 3);
}

TGL_SCENARIO(found, what_a_driver_compiles_in_its_own_way_is_asked, .api = TGL_COMPAT, AUDITED) {
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glNewList(1, GL_COMPILE);
    glPointParameteriv(GL_POINT_DISTANCE_ATTENUATION, (const GLint[]){2, 3, 4});
    glWaitSync(sync, 0, 5);
    glDepthRangef(0, 0.5F);
    glEndList();
    GLfloat range[2];
    glGetFloatv(GL_DEPTH_RANGE, range);
    OBSERVE("%g", range[1]);
    OBSERVE("error 0x%x", glGetError());
    glCallList(1);
    OBSERVE("error 0x%x", glGetError());
    GLfloat factors[3];
    glGetFloatv(GL_POINT_DISTANCE_ATTENUATION, factors);
    OBSERVE("%g %g %g", factors[0], factors[1], factors[2]);
    glNewList(2, GL_COMPILE_AND_EXECUTE);
    glPointParameteriv(GL_POINT_DISTANCE_ATTENUATION, (const GLint[]){5, 6, 7});
    glEndList();
    glGetFloatv(GL_POINT_DISTANCE_ATTENUATION, factors);
    OBSERVE("%g %g %g", factors[0], factors[1], factors[2]);
}

TGL_SCENARIO(found, a_program_may_be_linked_again_without_shaders, .api = TGL_COMPAT) {
    SKIP_IF(strstr((const char *)glGetString(GL_VERSION), "Mesa 25."), "Mesa 25 itself crashes in such a link");
    const char *source = TGL_COVERING_VERTEX_SHADER;
    const GLuint program = glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &source);
    for (int i = 0; i < 20; i++) {
        glLinkProgram(program);
        /* This reuses the memory of the stage that the link has freed. */
        tgl_test_buffer(GL_ARRAY_BUFFER, 500 + 100 * (size_t)i, tgl_test_noise(1, 4096));
        glValidateProgram(program);
        CHECK(tgl_test_program_integer(program, GL_LINK_STATUS));
    }
}

TGL_SCENARIO(found, a_debug_context_starts_with_its_output_on, .api = TGL_CORE, .debug = true, AUDITED) {
    CHECK(glIsEnabled(GL_DEBUG_OUTPUT));
}

TGL_SCENARIO(found, the_audit_allows_for_extensions_that_are_not_carried, .api = TGL_CORE, AUDITED) {
    GLint count = 0;
    glGetIntegerv(GL_NUM_EXTENSIONS, &count);
    CHECK(glGetStringi(GL_EXTENSIONS, (GLuint)count - 1));
    CHECK_RAISES(GL_INVALID_VALUE, glGetStringi(GL_EXTENSIONS, (GLuint)count));
}

TGL_SCENARIO(found, a_list_that_calls_itself_keeps_its_order, .api = TGL_COMPAT) {
    glPushAttrib(GL_POINT_BIT);
    glNewList(1, GL_COMPILE);
    glCallLists(1, GL_UNSIGNED_BYTE, (const GLubyte[]){1});
    glPopAttrib();
    glPushAttrib(GL_POINT_BIT);
    glEndList();
    glCallList(1);
    CHECK_EQ(glGetError(), GL_NO_ERROR);
}

TGL_SCENARIO(found, a_destroyed_context_leaves_no_half_made_list, .api = TGL_COMPAT) {
    const struct tgl_test_context other = sharing_context();
    finish_and_enter(&other);
    glNewList(1, GL_COMPILE);
    glDrawBuffer(GL_NONE);
    finish_and_enter(&tgl_scenario_context);
    tgl_test_context_destroy(&other);
    CHECK(!glIsList(1));
}

static void draw_corners(GLenum mode) {
    glBegin(mode);
    glColor4f(1, 0.25F, 1, 1);
    glVertex2f(0.1F, mode == GL_LINE_LOOP ? 0.5F : -0.5F);
    glColor3f(0, 1, 0);
    glVertex2f(0.3F, 0.9F);
    glVertex2f(-0.7F, 0.7F);
    glEnd();
}

TGL_SCENARIO(found, the_first_line_loop_draws_nothing_more, .api = TGL_COMPAT) {
    tgl_test_clear(BLUE);
    draw_corners(GL_POLYGON);
    draw_corners(GL_LINE_LOOP);
    OBSERVE_PICTURE();
}

TGL_SCENARIO(found, a_list_may_leave_the_callers_primitive_open, .api = TGL_COMPAT) {
    glNewList(1, GL_COMPILE);
    draw_corners(GL_LINES);
    glEndList();
    glBegin(GL_LINES);
    glCallList(1);
    OBSERVE("%d", glIsList(1));
    glEnd();
    CHECK_EQ(glGetError(), GL_INVALID_OPERATION);
}

/* The local Mesa reads past the value. */
TGL_SCENARIO(found, clearing_a_buffer_skips_no_rows, .telegl_only = true) {
    char back[4];
    tgl_test_buffer(GL_ARRAY_BUFFER, 4, "old.");
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1 << 28);
    glClearBufferData(GL_ARRAY_BUFFER, GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, "new.");
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4, back);
    CHECK_BYTES(back, "new.", 4);
}

TGL_SCENARIO(found, deleting_the_buffer_of_active_feedback_may_be_an_error) {
    const GLuint program = tgl_test_program(TGL_COVERING_VERTEX_SHADER, NULL);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"gl_Position"}, GL_INTERLEAVED_ATTRIBS);
    tgl_test_link_and_use(program);
    const GLuint buffer = tgl_test_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 64, NULL);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBeginTransformFeedback(GL_POINTS);
    glPauseTransformFeedback();
    CHECK_EQ(glGetError(), GL_NO_ERROR);
    glDeleteBuffers(1, &buffer);
    OBSERVE("error 0x%x", glGetError());
    glEndTransformFeedback();
}

TGL_SCENARIO(found, gles_attaches_no_layer_of_a_cube_map, .api = TGL_ES2, AUDITED) {
    GLuint framebuffer, texture;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_CUBE_MAP, texture);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, texture, 0, 4);
    OBSERVE("error 0x%x", glGetError());
    GLint name = -1;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
                                          &name);
    CHECK_EQ(name, 0);
}

TGL_SCENARIO(found, a_listed_divisor_leaves_the_binding_offset_known, .api = TGL_COMPAT, AUDITED) {
    glVertexAttribPointer(1, 4, GL_FLOAT, GL_FALSE, 0, (const void *)0x123450);
    glNewList(1, GL_COMPILE);
    glVertexAttribDivisor(1, 0);
    glEndList();
    GLint offset = 0;
    glGetIntegeri_v(GL_VERTEX_BINDING_OFFSET, 1, &offset);
    CHECK_EQ(offset, 0x123450);
}

TGL_SCENARIO(found, popping_arrays_need_not_restore_a_deleted_buffer, .api = TGL_COMPAT, AUDITED) {
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    const GLuint buffer = tgl_test_buffer(GL_ARRAY_BUFFER, 64, NULL);
    glVertexPointer(3, GL_FLOAT, 0, NULL);
    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    glDeleteBuffers(1, &buffer);
    glPopClientAttrib();
    GLint name = -1;
    glGetIntegerv(GL_VERTEX_ARRAY_BUFFER_BINDING, &name);
    OBSERVE("restored %d", name != 0);
}

TGL_SCENARIO(found, a_list_that_is_redefined_runs_its_old_contents, .api = TGL_COMPAT, AUDITED) {
    glNewList(1, GL_COMPILE);
    glLineWidth(-1);
    glEndList();
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glCallList(1);
    CHECK_EQ(glGetError(), GL_INVALID_VALUE);
    glEndList();
}

TGL_SCENARIO(found, a_list_makes_a_texture_of_a_name_that_is_still_held, .api = TGL_COMPAT, AUDITED) {
    GLuint texture;
    glGenTextures(1, &texture);
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glBindTexture(GL_TEXTURE_2D, texture);
    glEndList();
    const struct tgl_test_context other = sharing_context();
    finish_and_enter(&other);
    glDeleteTextures(1, &texture);
    glCallList(1);
    glTextureParameteri(texture, GL_TEXTURE_MAX_LEVEL, 3);
    CHECK_EQ(glGetError(), GL_NO_ERROR);
    GLint level = 0;
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, &level);
    CHECK_EQ(level, 3);
    finish_and_enter(&tgl_scenario_context);
    tgl_test_context_destroy(&other);
}

TGL_SCENARIO(found, a_list_binds_the_texture_that_took_over_a_held_name, .api = TGL_COMPAT, AUDITED) {
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glBindTexture(GL_TEXTURE_2D, texture);
    glEndList();
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, texture, 0);
    glDeleteTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_LOD, 3);
    glBindTexture(GL_TEXTURE_2D, 0);
    glCallList(1);
    GLint lod = 0;
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MIN_LOD, &lod);
    CHECK_EQ(lod, 3);
}

TGL_SCENARIO(found, pops_may_make_a_deleted_texture_again_and_again, .api = TGL_COMPAT, AUDITED) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    for (int i = 0; i < 2; i++) {
        glPushAttrib(GL_TEXTURE_BIT);
        glDeleteTextures(1, &texture);
        glPopAttrib();
    }
    OBSERVE("%d", glIsTexture(texture));
}

TGL_SCENARIO(found, popping_the_enables_may_leave_a_light_on, .api = TGL_COMPAT, AUDITED) {
    CHECK(!glIsEnabled(GL_LIGHT7));
    glPushAttrib(GL_ENABLE_BIT);
    glEnable(GL_LIGHT7);
    glPopAttrib();
    OBSERVE("%d", glIsEnabled(GL_LIGHT7));
}

TGL_SCENARIO(found, a_download_refuses_a_multisample_target_whatever_its_level, .api = TGL_COMPAT) {
    GLuint textures[2];
    glPushAttrib(GL_TEXTURE_BIT);
    glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 2, textures);
    glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, textures[0]);
    glPopAttrib();
    /* After this pop of a binding that it does not know, the client has to ask for the size of any level. */
    glPushAttrib(GL_TEXTURE_BIT);
    glPopAttrib();
    glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, textures[1]);
    GLubyte pixel[4];
    glGetTexImage(GL_TEXTURE_2D_MULTISAMPLE, 2, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK_EQ(glGetError(), GL_INVALID_ENUM);
}

TGL_SCENARIO(found, a_cut_keeps_the_list_that_another_context_has_made, .api = TGL_COMPAT, AUDITED) {
    const struct tgl_test_context other = sharing_context();
    glNewList(1, GL_COMPILE);
    finish_and_enter(&other);
    glNewList(1, GL_COMPILE);
    glEndList();
    finish_and_enter(&tgl_scenario_context);
    glDrawBuffer(GL_NONE);
    CHECK(glIsList(1));
    glEndList();
    tgl_test_context_destroy(&other);
}

TGL_SCENARIO(found, a_failed_upload_is_not_believed_when_its_texture_had_to_be_asked_for) {
    const uint8_t *pixels = tgl_test_noise(1, 64);
    tgl_test_texture(4, 4, pixels);
    CHECK_RAISES(GL_INVALID_OPERATION, glBindTexture(GL_TEXTURE_2D, 77));
    CHECK_RAISES(GL_INVALID_VALUE, glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 5, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    uint8_t read[64];
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
    CHECK_BYTES(read, pixels, sizeof read);
}

TGL_SCENARIO(found, making_lists_inside_a_primitive_is_an_error, .api = TGL_COMPAT) {
    glBegin(GL_POINTS);
    CHECK_EQ(glGenLists(1), 0);
    glEnd();
    CHECK_ERROR(GL_INVALID_OPERATION);
}

TGL_SCENARIO(found, calls_count_after_a_list_whose_begin_was_refused, .api = TGL_COMPAT) {
    GLuint framebuffers[2];
    glCreateFramebuffers(2, framebuffers);
    glNewList(1, GL_COMPILE);
    glBegin(GL_POINTS);
    glEndList();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffers[0]);
    glCallList(1);
    glDeleteFramebuffers(2, framebuffers);
    CHECK_ERROR(GL_INVALID_FRAMEBUFFER_OPERATION);
    CHECK_EQ(tgl_test_integer(GL_DRAW_FRAMEBUFFER_BINDING), 0);
}
