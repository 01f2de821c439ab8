/* What glGetError and glFinish stop waiting for when the server is far away, and what they still wait for. */
#include "tests/support/scenario.h"

#define DISTANT .round_trip_ms = 50
enum { WARM_UP_FRAMES = 14 };

static GLint colour, plane, cube;

#define CHECKED(call) CHECK_RAISES(GL_NO_ERROR, call)

static void draw_checked_frame(int frame) {
    CHECKED(glClear(GL_COLOR_BUFFER_BIT));
    CHECKED(glUniform4f(colour, 0, 1, 0, (float)frame));
    CHECKED(glUniform1i(cube, 1 + frame % 3));
    CHECKED(glTexSubImage2D(GL_TEXTURE_2D, 0, frame % 3, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &frame));
    CHECKED(glBufferData(GL_ARRAY_BUFFER, 64 + frame, NULL, GL_STREAM_DRAW));
    CHECKED(glDrawArrays(GL_TRIANGLES, 0, 3 + frame % 2));
}

static void warm_up_errors(void) {
    const GLuint program = tgl_test_link_and_use(tgl_test_program(
        TGL_COVERING_VERTEX_SHADER,
        GLSL(
            330, uniform vec4 colour; uniform sampler2D plane; uniform samplerCube cube; out vec4 result; void main() {
                result = vec4(colour.rgb, 1) + (texture(plane, vec2(0)) + texture(cube, vec3(1))) / 1024;
            })));
    colour = glGetUniformLocation(program, "colour");
    plane = glGetUniformLocation(program, "plane");
    cube = glGetUniformLocation(program, "cube");
    tgl_test_vertex_array();
    tgl_test_buffer(GL_ARRAY_BUFFER, 64, NULL);
    tgl_test_texture(4, 4, NULL);
    for (int frame = 0; frame < 4; frame++)
        draw_checked_frame(frame);
}

TGL_SCENARIO(distant, calls_like_accepted_ones_need_no_wait, DISTANT) {
    warm_up_errors();
    CHECK_ROUND_TRIPS(0, for (int frame = 4; frame < 40; frame++) draw_checked_frame(frame));
    CHECK_PIXEL(8, 8, GREEN);
    CHECK_EQ(tgl_scenario_counters()->late_errors, 0);
}

TGL_SCENARIO(distant, exact_errors_always_wait, DISTANT, .run_options = {"--errors", "exact"}) {
    warm_up_errors();
    CHECK_ROUND_TRIPS(1, CHECKED(glClear(GL_COLOR_BUFFER_BIT)));
}

TGL_SCENARIO(distant, bad_calls_among_accepted_ones_are_reported_at_once, DISTANT) {
    warm_up_errors();
    const GLuint texel = 0;
    for (int round = 0; round < 2; round++) {
        CHECK_RAISES(GL_INVALID_VALUE, glClear(1));
        CHECK_RAISES(GL_INVALID_OPERATION, glUniform4f(plane, 0, 0, 0, 0));
        CHECK_RAISES(GL_INVALID_VALUE, glUniform1i(cube, -1));
        CHECK_RAISES(GL_INVALID_VALUE,
                     glTexSubImage2D(GL_TEXTURE_2D, 0, 4, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &texel));
        CHECK_RAISES(GL_INVALID_VALUE, glDrawArrays(GL_TRIANGLES, 0, -1));
    }
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    CHECK_RAISES(GL_INVALID_FRAMEBUFFER_OPERATION, glDrawArrays(GL_TRIANGLES, 0, 3));
    glUseProgram(0);
    CHECK_RAISES(GL_INVALID_OPERATION, glUniform4f(colour, 0, 1, 0, 0));
    CHECK_EQ(tgl_scenario_counters()->late_errors, 0);
}

TGL_SCENARIO(distant, a_late_error_is_counted_and_its_call_waits_from_then_on, DISTANT, .telegl_only = true) {
    warm_up_errors();
    /* Samplers of two types on one unit make a draw invalid, which its form does not cover. */
    CHECKED(glUniform1i(cube, 0));
    CHECK_ROUND_TRIPS(0, CHECKED(glDrawArrays(GL_TRIANGLES, 0, 3)));
    glFinish();
    CHECK_ERROR(GL_INVALID_OPERATION);
    CHECK_EQ(tgl_scenario_counters()->late_errors, 1);
    for (int round = 0; round < 2; round++) {
        CHECKED(glUniform1i(cube, 1));
        CHECK_ROUND_TRIPS(1, CHECKED(glDrawArrays(GL_TRIANGLES, 0, 3)));
        CHECKED(glUniform1i(cube, 0));
        CHECK_RAISES(GL_INVALID_OPERATION, glDrawArrays(GL_TRIANGLES, 0, 3));
    }
    CHECK_ROUND_TRIPS(0, CHECKED(glClear(GL_COLOR_BUFFER_BIT)));
    CHECK_EQ(tgl_scenario_counters()->late_errors, 1);
}

TGL_SCENARIO(distant, no_late_error_is_lost, DISTANT, .telegl_only = true) {
    warm_up_errors();
    glUniform1i(cube, 0);
    int errors = 0;
    for (int draw = 0; draw < 3; draw++) {
        glDrawArrays(GL_TRIANGLES, 0, 3);
        errors += glGetError() != GL_NO_ERROR;
    }
    glFinish();
    while (glGetError())
        errors++;
    CHECK_EQ(errors, 3);
}

TGL_SCENARIO(distant, new_sizes_and_programs_need_no_wait_but_large_images_do, DISTANT) {
    warm_up_errors();
    CHECKED(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 5, 7, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    const GLuint texel = 0;
    CHECKED(glTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &texel));
    CHECK_ROUND_TRIPS(0, CHECKED(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 90, 31, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)));
    CHECK_ROUND_TRIPS(0, CHECKED(glTexSubImage2D(GL_TEXTURE_2D, 0, 70, 9, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &texel)));
    CHECK_RAISES(GL_INVALID_VALUE, glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, tgl_test_integer(GL_MAX_TEXTURE_SIZE) + 1,
                                                1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    tgl_test_texture(4, 4, NULL);
    CHECK_ERROR(GL_NO_ERROR);
    for (int round = 0; round < 3; round++) {
        const uint64_t before = tgl_scenario_round_trips();
        CHECKED(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2048, 1024, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
        /* Only the first needs more room. */
        CHECK_EQ(tgl_scenario_round_trips() - before, !round && tgl_scenario_is_remote());
    }
    const GLuint other = tgl_test_link_and_use(
        tgl_test_program(TGL_COVERING_VERTEX_SHADER, GLSL(
                                                         330, uniform float shade; uniform vec4 tint; out vec4 result;
                                                         void main() { result = tint * shade; })));
    CHECK_ROUND_TRIPS(0, CHECKED(glUniform4f(glGetUniformLocation(other, "tint"), 1, 1, 1, 1)));
    CHECK_RAISES(GL_INVALID_OPERATION, glUniform4f(glGetUniformLocation(other, "shade"), 1, 1, 1, 1));
}

TGL_SCENARIO(distant, a_call_without_a_form_becomes_a_habit_over_frames, DISTANT, .surface = TGL_GLX_WINDOW) {
    warm_up_errors();
    const GLuint target = tgl_test_buffer(GL_COPY_WRITE_BUFFER, 16, NULL);
    for (int repeat = 0; repeat < 4; repeat++)
        CHECK_ROUND_TRIPS(1, glCopyBufferSubData(GL_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, 16);
                          CHECK_ERROR(GL_NO_ERROR));
    for (int frame = 0; frame < 5; frame++) {
        tgl_test_context_swap(&tgl_scenario_context);
        CHECK_ROUND_TRIPS(frame < 2, CHECKED(glCopyBufferSubData(GL_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, 16)));
    }
    CHECK_RAISES(GL_INVALID_VALUE, glCopyBufferSubData(GL_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, 0, 1, 16));
    glDeleteBuffers(1, &target);
}

TGL_SCENARIO(distant, a_call_that_waits_inside_a_primitive_keeps_its_error, DISTANT, .api = TGL_COMPAT) {
    for (int round = 0; round < 6; round++) {
        glBegin(GL_POINTS);
        if (round == 5)
            glRenderMode(GL_RENDER);
        glEnd();
        CHECK_ERROR(round == 5 ? GL_INVALID_OPERATION : GL_NO_ERROR);
    }
}

static void swap_frames(int count, bool finishes) {
    for (int frame = 0; frame < count; frame++) {
        tgl_test_clear(frame % 2 ? GREEN : RED);
        tgl_test_context_swap(&tgl_scenario_context);
        if (finishes)
            glFinish();
    }
}

/* The first second may not count, since X paints a new window's background. */
static void warm_up_finish(void) {
    swap_frames(2, true);
    tgl_test_sleep_ms(1100);
    swap_frames(WARM_UP_FRAMES, true);
}

TGL_SCENARIO(distant, a_finish_in_every_frame_only_paces, DISTANT, .surface = TGL_GLX_WINDOW) {
    warm_up_finish();
    CHECK_ROUND_TRIPS(0, swap_frames(10, true));
    /* An occasional one waits until the window has the frame. */
    swap_frames(4, false);
    CHECK_ROUND_TRIPS(1, glFinish());
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 8, 8, GREEN);
}

TGL_SCENARIO(distant, queries_and_fences_are_done_after_a_finish_that_only_paces, DISTANT, .surface = TGL_GLX_WINDOW) {
    warm_up_finish();
    GLuint query, is_available = GL_FALSE;
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glEndQuery(GL_SAMPLES_PASSED);
    swap_frames(1, true);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &is_available);
    CHECK(is_available);
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    swap_frames(1, true);
    CHECK_EQ(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
    CHECK_ROUND_TRIPS(0, swap_frames(1, true));
}

TGL_SCENARIO(distant, an_exact_finish_always_waits, DISTANT, .surface = TGL_GLX_WINDOW,
             .run_options = {"--finish", "exact"}) {
    warm_up_finish();
    CHECK_ROUND_TRIPS(2, swap_frames(2, true));
}

static void fence_frames(int count) {
    for (int frame = 0; frame < count; frame++) {
        tgl_test_clear(frame % 2 ? GREEN : RED);
        GLsync earlier = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0),
               fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        tgl_test_context_swap(&tgl_scenario_context);
        const GLenum result = glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, UINT64_MAX);
        CHECK(result == GL_ALREADY_SIGNALED || result == GL_CONDITION_SATISFIED);
        CHECK_EQ(glClientWaitSync(earlier, 0, 0), GL_ALREADY_SIGNALED);
        glDeleteSync(earlier);
        glDeleteSync(fence);
    }
}

TGL_SCENARIO(distant, a_fence_in_every_frame_only_paces, DISTANT, .surface = TGL_GLX_WINDOW) {
    swap_frames(2, true);
    tgl_test_sleep_ms(1100);
    fence_frames(WARM_UP_FRAMES);
    CHECK_ROUND_TRIPS(0, fence_frames(10));

    /* What the device writes to a mapping must be there when the fence is. */
    const GLbitfield flags = GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferStorage(GL_COPY_WRITE_BUFFER, sizeof(GLuint), NULL, flags);
    const volatile GLuint *mapped = glMapBufferRange(GL_COPY_WRITE_BUFFER, 0, sizeof(GLuint), flags);
    for (GLuint value = 1; value < 4; value++) {
        glClearBufferData(GL_COPY_WRITE_BUFFER, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, &value);
        fence_frames(1);
        CHECK_EQ(*mapped, value);
    }
}

static GLint64 timestamp(void) {
    GLint64 now = 0;
    glGetInteger64v(GL_TIMESTAMP, &now);
    return now;
}

TGL_SCENARIO(distant, timestamps_need_no_wait_and_stay_in_order, DISTANT) {
    GLint64 last = 0;
    for (int i = 0; i < 5; i++)
        last = timestamp();
    GLuint query;
    glGenQueries(1, &query);
    for (int i = 0; i < 3; i++) {
        GLint64 before, recorded = 0;
        CHECK_ROUND_TRIPS(0, before = timestamp());
        glQueryCounter(query, GL_TIMESTAMP);
        glGetQueryObjecti64v(query, GL_QUERY_RESULT, &recorded);
        CHECK(last <= before && before <= recorded);
        last = recorded;
    }
}

TGL_SCENARIO(distant, a_timestamp_comes_after_those_that_a_finish_covered, DISTANT, .surface = TGL_GLX_WINDOW) {
    warm_up_finish();
    GLuint query;
    glGenQueries(1, &query);
    for (int frame = 0; frame < 6; frame++) {
        glQueryCounter(query, GL_TIMESTAMP);
        swap_frames(1, true);
        const GLint64 after = timestamp();
        GLint64 recorded = 0;
        glGetQueryObjecti64v(query, GL_QUERY_RESULT, &recorded);
        CHECK(recorded <= after);
        timestamp();
    }
}
