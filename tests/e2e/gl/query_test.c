/* Queries and syncs. */
#include "tests/e2e/programs/shaders.h"

static GLuint count_samples(GLuint query, int width) {
    glViewport(0, 0, width, 10);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    CHECK_RAISES(GL_INVALID_OPERATION, glGetQueryObjectuiv(query, GL_QUERY_RESULT, &(GLuint){0}));
    tgl_test_draw();
    glEndQuery(GL_SAMPLES_PASSED);
    return query;
}

static GLuint64 result_of(GLuint query) {
    GLuint64 result = UINT64_MAX;
    glGetQueryObjectui64v(query, GL_QUERY_RESULT, &result);
    return result;
}

TGL_SCENARIO(queries, give_the_result_of_their_last_use) {
    tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_GREEN));
    GLuint queries[4];
    glGenQueries(4, queries);
    CHECK(!glIsQuery(queries[0]));
    CHECK_RAISES(GL_INVALID_OPERATION, CHECK_EQ(result_of(queries[0]), UINT64_MAX));
    CHECK_EQ(result_of(count_samples(queries[0], 3)), 30);
    count_samples(queries[0], 4);
    CHECK_EQ(result_of(count_samples(queries[0], 5)), 50);
    CHECK_RAISES(GL_INVALID_OPERATION, glBeginQuery(GL_TIME_ELAPSED, queries[0]));
    CHECK_RAISES(GL_INVALID_OPERATION, glEndQuery(GL_TIME_ELAPSED));
    CHECK_RAISES(GL_INVALID_OPERATION, glBeginQuery(GL_SAMPLES_PASSED, UNKNOWN_NAME));
    CHECK_EQ(result_of(queries[0]), 50);

    glQueryCounter(queries[1], GL_TIMESTAMP);
    glBeginQueryIndexed(GL_PRIMITIVES_GENERATED, 0, queries[2]);
    GLint current = 0;
    glGetQueryiv(GL_PRIMITIVES_GENERATED, GL_CURRENT_QUERY, &current);
    CHECK_EQ(current, queries[2]);
    glDrawArrays(GL_TRIANGLES, 0, 9);
    glEndQueryIndexed(GL_PRIMITIVES_GENERATED, 0);
    glQueryCounter(queries[3], GL_TIMESTAMP);
    CHECK_EQ(result_of(queries[2]), 3);
    CHECK(result_of(queries[1]) > 0 && result_of(queries[1]) <= result_of(queries[3]));
    glDeleteQueries(4, queries);
    CHECK_RAISES(GL_INVALID_OPERATION, result_of(queries[2]));
}

TGL_SCENARIO(queries, steer_rendering_and_write_to_buffers) {
    tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_GREEN));
    GLuint queries[2];
    glGenQueries(2, queries);
    for (int i = 0; i < 2; i++) {
        count_samples(queries[i], 20 * i);
        tgl_test_clear(RED);
        glBeginConditionalRender(queries[i], GL_QUERY_WAIT);
        tgl_test_clear(BLUE);
        glEndConditionalRender();
        CHECK_PIXEL(8, 8, i ? BLUE : RED);
    }
    GLuint results[] = {7, 7, 7, 7};
    const GLuint buffer = tgl_test_buffer(GL_QUERY_BUFFER, sizeof results, results);
    glGetQueryObjectuiv(queries[1], GL_QUERY_RESULT, (GLuint *)4);
    glGetQueryObjectuiv(queries[0], GL_QUERY_RESULT, NULL);
    CHECK_RAISES(GL_INVALID_OPERATION, glGetQueryObjectuiv(queries[0], GL_QUERY_RESULT, (GLuint *)16));
    glBindBuffer(GL_QUERY_BUFFER, 0);
    glGetQueryBufferObjectuiv(queries[1], buffer, GL_QUERY_RESULT_AVAILABLE, 12);
    CHECK_BYTES(glMapNamedBuffer(buffer, GL_READ_ONLY), ((GLuint[]){0, 200, 7, 1}), sizeof results);
}

/* Apps poll in a loop with nothing else in it, so the answer must come with no flush but the first. */
TGL_SCENARIO(queries, and_fences_can_be_polled_without_a_round_trip, .round_trip_ms = 10) {
    tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_GREEN));
    tgl_test_draw();
    GLuint query, available = 0;
    GLint status = GL_UNSIGNALED;
    CHECK_ROUND_TRIPS(0, {
        glGenQueries(1, &query);
        glBeginQuery(GL_SAMPLES_PASSED, query);
        tgl_test_draw();
        glEndQuery(GL_SAMPLES_PASSED);
        for (; !available; tgl_test_sleep_ms(1))
            glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &available);
        CHECK_EQ(result_of(query), TGL_TEST_SIZE * TGL_TEST_SIZE);
        CHECK(glIsQuery(query));

        GLsync first = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        while (glClientWaitSync(first, GL_SYNC_FLUSH_COMMANDS_BIT, 0) == GL_TIMEOUT_EXPIRED)
            tgl_test_sleep_ms(1);
        CHECK_EQ(glClientWaitSync(first, 0, UINT64_MAX), GL_ALREADY_SIGNALED);
        GLsync second = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        glWaitSync(second, 0, GL_TIMEOUT_IGNORED);
        for (glFlush(); status != GL_SIGNALED; tgl_test_sleep_ms(1))
            glGetSynciv(second, GL_SYNC_STATUS, 1, NULL, &status);
        glDeleteSync(first);
        glDeleteSync(second);
    });
}

TGL_SCENARIO(syncs, have_the_drivers_state_and_errors) {
    CHECK_RAISES(GL_INVALID_ENUM, CHECK(!glFenceSync(GL_RED, 0)));
    CHECK_RAISES(GL_INVALID_VALUE, CHECK(!glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 1)));
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    CHECK(glIsSync(fence));
    GLint values[] = {0, 7}, length = 0;
    glGetSynciv(fence, GL_SYNC_CONDITION, 2, &length, values);
    CHECK(length == 1 && values[0] == GL_SYNC_GPU_COMMANDS_COMPLETE && values[1] == 7);
    CHECK_RAISES(GL_INVALID_ENUM, glGetSynciv(fence, GL_RED, 1, NULL, values));
    CHECK_RAISES(GL_INVALID_VALUE, CHECK_EQ(glClientWaitSync(fence, 8, 0), GL_WAIT_FAILED));
    CHECK_RAISES(GL_INVALID_VALUE, glWaitSync(fence, 0, 5));
    char label[8] = "";
    glObjectPtrLabel(fence, -1, "gate");
    glGetObjectPtrLabel(fence, sizeof label, NULL, label);
    CHECK_TEXT(label, "gate");
    glFinish();
    CHECK_EQ(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
    glDeleteSync(fence);
    CHECK(!glIsSync(fence));
    CHECK_RAISES(GL_INVALID_VALUE, glDeleteSync(fence));
    CHECK_RAISES(GL_NO_ERROR, glDeleteSync(NULL));
    CHECK_RAISES(GL_INVALID_VALUE, CHECK_EQ(glClientWaitSync(fence, 0, 0), GL_WAIT_FAILED));
}
