/* The worker's records of objects: what holds one, what it is called, and when it is freed. */
#include "tests/unit/render/rig.h"

TestSuite(objects, .init = tgl_rig_open, .fini = tgl_rig_close);

enum { SIZE = 4096, SIDE = 32, NAME = 7, OTHER = 9 };

static uint64_t counted(void) {
    return tgl_rig_session.worker.counters.memory_bytes;
}

static size_t records(enum tgl_class kind) {
    return tgl_rig_current()->names[kind]->by_driver_name.count;
}

static void make_buffer(GLenum target, GLuint name) {
    CALL_ON("glGenBuffers", name);
    CALL("glBindBuffer", target, name);
    CALL("glBufferData", target, WIDE(SIZE), GL_STATIC_DRAW, BLOB(TGL_BLOB_NULL, 0));
}

static void make_texture(GLuint name) {
    CALL_ON("glGenTextures", name);
    CALL("glBindTexture", GL_TEXTURE_2D, name);
    CALL("glTexStorage2D", GL_TEXTURE_2D, 1, GL_RGBA8, SIDE, SIDE);
}

static void bind_new(const char *generate, const char *bind, GLenum target, GLuint name) {
    CALL_ON(generate, name);
    if (target)
        CALL(bind, target, name);
    else
        CALL(bind, name);
}

static void expect_held(void) {
    cr_assert_eq(tgl_rig_error(), GL_NO_ERROR);
    cr_assert_eq(counted(), SIZE);
}

static void expect_gone(void) {
    cr_assert_eq(tgl_rig_error(), GL_NO_ERROR);
    cr_assert_eq(counted(), 0);
    cr_assert_eq(tgl_rig_current()->group->deleted_objects, 0);
}

Test(objects, leave_nothing_behind) {
    static const struct {
        enum tgl_class kind;
        const char *generate, *delete;
    } classes[] = {
        {TGL_BUFFER, "glGenBuffers", "glDeleteBuffers"},
        {TGL_TEXTURE, "glGenTextures", "glDeleteTextures"},
        {TGL_RENDERBUFFER, "glGenRenderbuffers", "glDeleteRenderbuffers"},
        {TGL_SAMPLER, "glGenSamplers", "glDeleteSamplers"},
        {TGL_ASSEMBLY_PROGRAM, "glGenProgramsARB", "glDeleteProgramsARB"},
        {TGL_FRAMEBUFFER, "glGenFramebuffers", "glDeleteFramebuffers"},
        {TGL_VERTEX_ARRAY, "glGenVertexArrays", "glDeleteVertexArrays"},
        {TGL_QUERY, "glGenQueries", "glDeleteQueries"},
        {TGL_FEEDBACK, "glGenTransformFeedbacks", "glDeleteTransformFeedbacks"},
        {TGL_PIPELINE, "glGenProgramPipelines", "glDeleteProgramPipelines"},
    };
    for (size_t i = 0; i < TGL_COUNT(classes); i++) {
        for (GLuint name = 100; name < 200; name++) {
            CALL_ON(classes[i].generate, name);
            cr_assert_eq(records(classes[i].kind), 1, "%s", classes[i].generate);
            CALL_ON(classes[i].delete, name);
        }
        cr_assert_eq(records(classes[i].kind), 0, "%s", classes[i].delete);
    }
    expect_gone();
}

Test(objects, shaders_that_die_with_their_program_are_freed_in_time) {
    for (GLuint name = 1; name < 2000; name += 2) {
        CALL("glCreateProgram", name);
        CALL("glCreateShader", GL_VERTEX_SHADER, name + 1);
        CALL("glAttachShader", name, name + 1);
        CALL("glDeleteShader", name + 1);
        CALL("glDeleteProgram", name);
    }
    cr_assert_eq(tgl_rig_error(), GL_NO_ERROR);
    cr_assert_lt(records(TGL_PROGRAM), 100);
}

Test(objects, a_vertex_array_holds_a_deleted_buffer_under_its_old_name) {
    bind_new("glGenVertexArrays", "glBindVertexArray", 0, 1);
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, NAME);
    CALL("glBindVertexArray", 0);
    CALL_ON("glDeleteBuffers", NAME);
    expect_held();

    /* The driver gives this one the deleted buffer's name first. */
    bind_new("glGenBuffers", "glBindBuffer", GL_ARRAY_BUFFER, OTHER);
    CALL("glBindVertexArray", 1);
    cr_assert_eq(tgl_rig_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING), NAME);
    cr_assert_eq(tgl_rig_integer(GL_ARRAY_BUFFER_BINDING), OTHER);
    CALL("glBindBuffer", GL_ELEMENT_ARRAY_BUFFER, 0);
    expect_gone();
    cr_assert_eq(records(TGL_BUFFER), 1);
}

Test(objects, a_call_that_fails_lets_go_of_nothing) {
    bind_new("glGenVertexArrays", "glBindVertexArray", 0, 1);
    make_buffer(GL_ARRAY_BUFFER, NAME);
    CALL("glVertexAttribPointer", 3, 4, GL_FLOAT, 0, 0, WIDE(0));
    bind_new("glGenBuffers", "glBindBuffer", GL_ARRAY_BUFFER, OTHER);
    CALL("glVertexAttribPointer", 3, 5, GL_FLOAT, 0, 0, WIDE(0));
    cr_assert_eq(tgl_rig_error(), GL_INVALID_VALUE);
    CALL("glBindVertexArray", 0);
    CALL_ON("glDeleteBuffers", NAME);
    expect_held();
    CALL_ON("glDeleteVertexArrays", 1);
    expect_gone();
}

Test(objects, deletion_detaches_from_what_is_bound) {
    make_buffer(GL_ARRAY_BUFFER, NAME);
    CALL("glVertexPointer", 4, GL_FLOAT, 0, WIDE(0));
    CALL("glBindBufferBase", GL_TRANSFORM_FEEDBACK_BUFFER, 0, NAME);
    CALL("glBindBufferBase", GL_UNIFORM_BUFFER, 5, NAME);
    CALL_ON("glDeleteBuffers", NAME);
    make_texture(NAME);
    bind_new("glGenFramebuffers", "glBindFramebuffer", GL_FRAMEBUFFER, 1);
    CALL("glFramebufferTexture", GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, NAME, 0);
    CALL_ON("glDeleteTextures", NAME);
    expect_gone();
}

Test(objects, a_framebuffer_holds_its_images) {
    bind_new("glGenFramebuffers", "glBindFramebuffer", GL_FRAMEBUFFER, 1);
    bind_new("glGenRenderbuffers", "glBindRenderbuffer", GL_RENDERBUFFER, NAME);
    CALL("glRenderbufferStorage", GL_RENDERBUFFER, GL_DEPTH24_STENCIL8, SIDE, SIDE);
    CALL("glFramebufferRenderbuffer", GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER, NAME);
    CALL("glBindFramebuffer", GL_FRAMEBUFFER, 0);
    CALL_ON("glDeleteRenderbuffers", NAME);
    CALL("glNamedFramebufferRenderbuffer", 1, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, 0);
    expect_held();
    CALL("glNamedFramebufferRenderbuffer", 1, GL_STENCIL_ATTACHMENT, GL_RENDERBUFFER, 0);
    expect_gone();
}

Test(objects, a_texture_holds_the_storage_that_it_borrows) {
    make_buffer(GL_TEXTURE_BUFFER, NAME);
    bind_new("glGenTextures", "glBindTexture", GL_TEXTURE_BUFFER, OTHER);
    CALL("glTexBuffer", GL_TEXTURE_BUFFER, GL_RGBA8, NAME);
    CALL_ON("glDeleteBuffers", NAME);
    expect_held();
    CALL_ON("glDeleteTextures", OTHER);
    expect_gone();

    make_texture(NAME);
    CALL_ON("glGenTextures", OTHER);
    CALL("glTextureView", OTHER, GL_TEXTURE_2D, NAME, GL_RGBA8, 0, 1, 0, 1);
    CALL_ON("glDeleteTextures", NAME);
    expect_held();
    CALL_ON("glDeleteTextures", OTHER);
    expect_gone();
}

Test(objects, a_feedback_object_and_the_client_stack_hold_buffers) {
    bind_new("glGenTransformFeedbacks", "glBindTransformFeedback", GL_TRANSFORM_FEEDBACK, 1);
    make_buffer(GL_ARRAY_BUFFER, NAME);
    CALL("glBindBufferBase", GL_TRANSFORM_FEEDBACK_BUFFER, 2, NAME);
    CALL("glBindTransformFeedback", GL_TRANSFORM_FEEDBACK, 0);
    CALL_ON("glDeleteBuffers", NAME);
    expect_held();
    CALL_ON("glDeleteTransformFeedbacks", 1);
    expect_gone();

    make_buffer(GL_PIXEL_PACK_BUFFER, NAME);
    CALL("glPushClientAttrib", GL_CLIENT_PIXEL_STORE_BIT);
    CALL_ON("glDeleteBuffers", NAME);
    expect_held();
    CALL_BARE("glPopClientAttrib");
    CALL("glBindBuffer", GL_PIXEL_PACK_BUFFER, 0);
    expect_gone();
}

Test(objects, another_contexts_binding_holds_until_it_changes_or_ends) {
    for (uint32_t round = 0; round < 2; round++) {
        tgl_rig_context((Tgl__ContextCreate){.context = 2 + round, .share_context = 1});
        CALL("glActiveTexture", GL_TEXTURE5);
        make_texture(NAME);
        tgl_rig_use(1);
        CALL_ON("glDeleteTextures", NAME);
        expect_held();
        CALL_ON("glGenTextures", OTHER);
        tgl_rig_use(2 + round);
        cr_assert_eq(tgl_rig_integer(GL_TEXTURE_BINDING_2D), NAME);
        if (round)
            tglr_context_close(&tgl_rig_session, 2 + round);
        else
            CALL("glBindTexture", GL_TEXTURE_2D, 0);
        tgl_rig_use(1);
        CALL_ON("glDeleteTextures", OTHER);
        expect_gone();
    }
}

Test(objects, a_context_inside_a_primitive_is_not_asked) {
    make_texture(NAME);
    bind_new("glGenFramebuffers", "glBindFramebuffer", GL_FRAMEBUFFER, 1);
    CALL("glFramebufferTexture", GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, NAME, 0);
    CALL("glBegin", GL_POINTS);
    tgl_rig_context((Tgl__ContextCreate){.context = 2, .share_context = 1});
    make_buffer(GL_ARRAY_BUFFER, NAME);
    CALL_ON("glDeleteBuffers", NAME);
    cr_assert_eq(counted(), 2 * (uint64_t)SIZE);
    tgl_rig_use(1);
    CALL_BARE("glEnd");
    expect_held();
}

Test(objects, a_name_that_is_nobodys_reaches_no_object) {
    make_buffer(GL_ARRAY_BUFFER, 1000);
    for (GLuint name = 1; name < 5; name++) {
        CALL_ON("glDeleteBuffers", name);
        CALL("glInvalidateBufferData", name);
        cr_assert_eq(tgl_rig_error(), GL_INVALID_VALUE);
        CALL("glBindBuffer", GL_COPY_READ_BUFFER, name);
        CALL("glBufferData", GL_COPY_READ_BUFFER, WIDE(0), GL_STATIC_DRAW, BLOB(TGL_BLOB_NULL, 0));
        cr_assert_eq(tgl_rig_integer(GL_COPY_READ_BUFFER_BINDING), name);
    }
    cr_assert_eq(tgl_rig_integer(GL_ARRAY_BUFFER_BINDING), 1000);
    expect_held();
}

Test(objects, a_list_binds_whatever_has_the_name_when_it_runs) {
    make_texture(NAME);
    CALL("glNewList", 1, GL_COMPILE);
    CALL("glBindTexture", GL_TEXTURE_2D, NAME);
    CALL_BARE("glEndList");
    CALL_ON("glDeleteTextures", NAME);
    make_texture(OTHER);
    make_texture(NAME);
    CALL("glBindTexture", GL_TEXTURE_2D, 0);
    CALL("glCallList", 1);
    cr_assert_eq(tgl_rig_integer(GL_TEXTURE_BINDING_2D), NAME);
}

Test(objects, an_image_in_a_list_counts_for_each_texture_that_gets_it) {
    tgl_rig_session.worker.limits.memory_bytes = 2 * (uint64_t)SIZE;
    CALL("glNewList", 1, GL_COMPILE);
    CALL("glTexImage2D", GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, BLOB(TGL_BLOB_NULL, 0));
    CALL_BARE("glEndList");
    expect_gone();
    for (GLuint name = 1; name <= 3; name++) {
        CALL("glBindTexture", GL_TEXTURE_2D, name);
        CALL("glCallList", 1);
        cr_assert_eq(tgl_rig_error(), name < 3 ? GL_NO_ERROR : GL_OUT_OF_MEMORY);
        cr_assert_eq(counted(), (uint64_t)TGL_MIN(name, 2) * SIZE);
    }
}

Test(objects, storage_counts_at_once_while_a_list_is_compiled) {
    make_buffer(GL_ARRAY_BUFFER, NAME);
    CALL("glNewList", 1, GL_COMPILE);
    CALL("glBufferData", GL_ARRAY_BUFFER, WIDE(0), GL_STATIC_DRAW, BLOB(TGL_BLOB_NULL, 0));
    expect_gone();
}

Test(objects, framebuffer_names_are_the_groups_only_if_the_client_says_so) {
    bind_new("glGenFramebuffers", "glBindFramebuffer", GL_FRAMEBUFFER, NAME);
    for (uint32_t shares = 0; shares < 2; shares++) {
        tgl_rig_context(
            (Tgl__ContextCreate){.context = 2 + shares, .share_context = 1, .shares_framebuffer_names = shares});
        CALL("glIsFramebuffer", NAME);
        cr_assert_eq(*tgl_rig_reply()->payload, shares);
    }
}

/* Stands in for a driver on which each context counts its framebuffers from 1. */
static void generate_per_context(GLsizei count, GLuint *names) {
    static GLuint last[3];
    for (GLsizei i = 0; i < count; i++)
        names[i] = ++last[tgl_rig_current()->driver.id];
}

Test(objects, framebuffers_of_two_contexts_never_share_a_drivers_name) {
    tglr_gl.GenFramebuffers = generate_per_context;
    CALL_ON("glGenFramebuffers", NAME);
    tgl_rig_context((Tgl__ContextCreate){.context = 2, .share_context = 1, .shares_framebuffer_names = true});
    bind_new("glGenFramebuffers", "glBindFramebufferEXT", GL_FRAMEBUFFER, OTHER);
    cr_assert_eq(tgl_rig_integer(GL_DRAW_FRAMEBUFFER_BINDING), OTHER);
    tgl_rig_use(1);
    CALL("glBindFramebufferEXT", GL_FRAMEBUFFER, NAME);
    cr_assert_eq(tgl_rig_integer(GL_DRAW_FRAMEBUFFER_BINDING), NAME);
}

Test(objects, a_buffer_that_a_pop_binds_again_has_its_old_name) {
    make_buffer(GL_ARRAY_BUFFER, NAME);
    CALL("glPushClientAttrib", GL_CLIENT_VERTEX_ARRAY_BIT);
    CALL_ON("glDeleteBuffers", NAME);
    CALL_BARE("glPopClientAttrib");
    cr_assert_eq(tgl_rig_integer(GL_ARRAY_BUFFER_BINDING), NAME);
    CALL_ON("glDeleteBuffers", NAME);
    cr_assert_eq(tgl_rig_integer(GL_ARRAY_BUFFER_BINDING), 0);
    expect_gone();
}
