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
    CHECK_EQ(tgl_scenario_counters()->late_errors, 1);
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

TGL_SCENARIO(distant, a_finish_waits_for_queries_and_fences, DISTANT, .surface = TGL_GLX_WINDOW) {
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
