/* An object outlives its name while something holds it, and names come round. */
#include "tests/e2e/programs/shaders.h"

#include <string.h>

#define AUDITED_WITH_EARLY_WRAP .settings = {"TELEGL_AUDIT=1", "TELEGL_NAME_WRAP=16"}

/* Makes the client's names for buffers and textures come round several times. */
static void churn_names(void) {
    for (int i = 0; i < 50; i++) {
        const GLuint buffer = tgl_test_buffer(GL_COPY_WRITE_BUFFER, 3, "new"), texture = tgl_test_texture(2, 2, NULL);
        glDeleteBuffers(1, &buffer);
        glDeleteTextures(1, &texture);
    }
}

TGL_SCENARIO(lifetime, a_deleted_index_buffer_can_be_mapped_through_its_array, AUDITED_WITH_EARLY_WRAP) {
    const GLuint array = tgl_test_vertex_array(), indices = tgl_test_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, "old.");
    glBindVertexArray(0);
    glDeleteBuffers(1, &indices);
    churn_names();
    glBindVertexArray(array);
    CHECK_EQ(tgl_test_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING), indices);
    CHECK(!glIsBuffer(indices));
    char *mapped = glMapBufferRange(GL_ELEMENT_ARRAY_BUFFER, 0, 4, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT), back[4];
    CHECK_BYTES(mapped, "old.", 4);
    mapped[3] = '!';
    CHECK(glUnmapBuffer(GL_ELEMENT_ARRAY_BUFFER));
    glGetBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 0, 4, back);
    CHECK_BYTES(back, "old!", 4);
}

/* The second buffer is made while the first lives on without a name, so a driver that reuses names would give it that.
 */
TGL_SCENARIO_APP(lifetime, app_with_a_deleted_index_buffer) {
    const GLuint array = tgl_test_vertex_array(), indices = tgl_test_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, "old.");
    glBindVertexArray(0);
    glDeleteBuffers(1, &indices);
    tgl_test_buffer(GL_ARRAY_BUFFER, 8, "new.new.");
    glBindVertexArray(array);
    CHECK_EQ(tgl_test_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING), indices);
    char *mapped = glMapBufferRange(GL_ELEMENT_ARRAY_BUFFER, 0, 4, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT), back[8];
    CHECK_BYTES(mapped, "old.", 4);
    mapped[3] = '!';
    CHECK(glUnmapBuffer(GL_ELEMENT_ARRAY_BUFFER));
    /* A copy shows what the driver holds, which the client's own shadow of the buffers might hide. */
    tgl_test_buffer(GL_COPY_WRITE_BUFFER, 8, NULL);
    glCopyBufferSubData(GL_ELEMENT_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, 4);
    glCopyBufferSubData(GL_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, 0, 4, 4);
    glGetBufferSubData(GL_COPY_WRITE_BUFFER, 0, 8, back);
    CHECK_BYTES(back, "old!new.", 8);
}

Test(lifetime, a_write_through_a_mapping_reaches_a_driver_that_reuses_names) {
    setenv("force_gl_names_reuse", "true", 1); /* Mesa 22 then does what Mesa 25 does by default. */
    struct tgl_test_service server = tgl_test_server_start(NULL);
    const struct tgl_test_process app =
        tgl_test_app_run(server.address, NULL, TGL_SCENARIO_COMMAND("lifetime/app_with_a_deleted_index_buffer"), NULL);
    tgl_test_stop(&server.process);
    cr_assert(app.status == 0 && strstr(app.out, "through TeleGL"), "%s", tgl_test_describe(&app));
}

TGL_SCENARIO(lifetime, a_chosen_name_makes_a_new_buffer_beside_the_deleted_one, .api = TGL_COMPAT,
             AUDITED_WITH_EARLY_WRAP) {
    const GLuint array = tgl_test_vertex_array(), name = tgl_test_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, "old.");
    glBindVertexArray(0);
    glDeleteBuffers(1, &name);
    glBindBuffer(GL_ARRAY_BUFFER, name);
    glBufferData(GL_ARRAY_BUFFER, 8, "new.new.", GL_DYNAMIC_DRAW);
    glBindVertexArray(array);
    CHECK_BYTES(glMapBuffer(GL_ELEMENT_ARRAY_BUFFER, GL_READ_ONLY), "old.", 4);
    CHECK_BYTES(glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY), "new.new.", 8);
}

TGL_SCENARIO(lifetime, a_deleted_texture_stays_in_its_framebuffer, AUDITED_WITH_EARLY_WRAP) {
    const GLuint framebuffer = tgl_test_framebuffer(1), texture = tgl_test_texture(8, 8, NULL);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDeleteTextures(1, &texture);
    churn_names();
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    GLint attached = 0;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
                                          &attached);
    CHECK_EQ(attached, texture);
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    tgl_test_clear(BLUE);
    CHECK_PIXEL(1, 1, BLUE);
}

TGL_SCENARIO(lifetime, names_come_round_and_skip_those_in_use, .telegl_only = true, AUDITED_WITH_EARLY_WRAP) {
    const GLuint kept = tgl_test_buffer(GL_ARRAY_BUFFER, 4, "kept");
    for (int i = 0; i < 100; i++) {
        GLuint name;
        glGenBuffers(1, &name);
        CHECK(name != kept && name <= 17);
        glDeleteBuffers(1, &name);
    }
}

TGL_SCENARIO(lifetime, a_deleted_program_answers_while_it_is_current) {
    const GLuint program = tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_UNIFORM));
    glDeleteProgram(program);
    CHECK_ROUND_TRIPS(0, {
        CHECK_EQ(tgl_test_program_integer(program, GL_DELETE_STATUS), GL_TRUE);
        glUniform4f(glGetUniformLocation(program, "tint"), 0, 1, 0, 1);
    });
    tgl_test_draw();
    CHECK_PIXEL(8, 8, GREEN);
    glUseProgram(0);
    CHECK(!glIsProgram(program));
}

TGL_SCENARIO(lifetime, ext_framebuffers_belong_to_the_share_group, .api = TGL_COMPAT) {
    GLuint first, second;
    const GLuint texture = tgl_test_texture(8, 8, NULL);
    glGenFramebuffersEXT(1, &first);
    glBindFramebufferEXT(GL_FRAMEBUFFER, first);
    glFramebufferTexture2DEXT(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glFinish();
    const struct tgl_test_context other =
        tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, &tgl_scenario_context);
    tgl_test_context_bind(&other);
    glGenFramebuffersEXT(1, &second);
    CHECK(second != first);
    glBindFramebufferEXT(GL_FRAMEBUFFER, first);
    tgl_test_clear(GREEN);
    CHECK_PIXEL(1, 1, GREEN);
}

TGL_SCENARIO(lifetime, ext_direct_state_access_makes_a_buffer_of_a_reserved_name, .api = TGL_COMPAT) {
    GLuint name;
    glGenBuffers(1, &name);
    CHECK(!glIsBuffer(name));
    GL_FUNCTION(PFNGLNAMEDBUFFERSTORAGEEXTPROC, glNamedBufferStorageEXT)(name, 4, "data", GL_MAP_READ_BIT);
    CHECK(glIsBuffer(name));
    CHECK_BYTES(glMapNamedBufferRange(name, 0, 4, GL_MAP_READ_BIT), "data", 4);
}
