/* Several threads, contexts and share groups in one process. */
#include <pthread.h>
#include <semaphore.h>

#include "tests/e2e/programs/shaders.h"

static struct tgl_test_context context_sharing(const struct tgl_test_context *share) {
    return tgl_test_context_create(TGL_CORE, TGL_PBUFFER, false, share);
}

TGL_SCENARIO(sharing, a_group_shares_objects_but_not_state_or_containers) {
    const struct tgl_test_context sibling = context_sharing(&tgl_scenario_context), stranger = context_sharing(NULL);
    const GLuint program = tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_UNIFORM));
    glUniform4f(glGetUniformLocation(program, "tint"), 0, 1, 0, 1);
    const GLuint buffer = tgl_test_buffer(GL_ARRAY_BUFFER, 4, "abc"), array = tgl_test_vertex_array();
    char *map = glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY);
    glEnable(GL_BLEND);
    glLineWidth(-1);

    tgl_test_context_bind(&stranger);
    CHECK(!glIsProgram(program) && !glIsBuffer(buffer));
    tgl_test_buffer(GL_ARRAY_BUFFER, 4, "xyz");
    tgl_test_context_bind(&sibling);
    CHECK_ERROR(GL_NO_ERROR);
    CHECK(!glIsVertexArray(array) && !glIsEnabled(GL_BLEND) && !tgl_test_integer(GL_ARRAY_BUFFER_BINDING));
    map[0] = 'A';
    CHECK(glUnmapNamedBuffer(buffer));
    glUseProgram(program);
    CHECK_DRAWS(GREEN);
    glDeleteBuffers(1, &buffer);

    /* A deleted object lives on where it is bound. */
    tgl_test_context_bind(&tgl_scenario_context);
    CHECK_ERROR(GL_INVALID_VALUE);
    CHECK(!glIsBuffer(buffer));
    CHECK_TEXT(glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY), "Abc");

    tgl_test_context_bind(&sibling);
    tgl_test_context_destroy(&tgl_scenario_context);
    CHECK(glGetUniformLocation(program, "tint") >= 0);
    CHECK_DRAWS(GREEN);
}

struct painter {
    struct tgl_test_context context;
    pthread_t thread;
    uint32_t colour;
};

static void *paint(void *argument) {
    const struct painter *painter = argument;
    tgl_test_context_bind(&painter->context);
    for (uint32_t round = 0; round < 40; round++) {
        const uint32_t colour = painter->colour ^ round << 2;
        uint32_t back = 0;
        const GLuint texture = tgl_test_texture(1, 1, &colour);
        tgl_test_clear(colour);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, &back);
        CHECK_EQ(back, colour);
        CHECK_PIXEL(8, 8, colour);
        glDeleteTextures(1, &texture);
    }
    CHECK_ERROR(GL_NO_ERROR);
    tgl_test_context_unbind(&painter->context);
    return NULL;
}

TGL_SCENARIO(sharing, threads_draw_at_once_and_hand_their_contexts_on) {
    struct painter painters[] = {{.colour = RED}, {.colour = GREEN}, {.colour = BLUE}, {.colour = YELLOW}};
    for (size_t i = 0; i < TGL_COUNT(painters); i++) {
        painters[i].context = context_sharing(i ? &tgl_scenario_context : NULL);
        CHECK_EQ(pthread_create(&painters[i].thread, NULL, paint, &painters[i]), 0);
    }
    for (size_t i = 0; i < TGL_COUNT(painters); i++) {
        pthread_join(painters[i].thread, NULL);
        tgl_test_context_bind(&painters[i].context);
        CHECK_PIXEL(8, 8, painters[i].colour ^ 39 << 2);
    }
}

struct waiter {
    struct tgl_test_context context;
    GLsync fence;
    GLuint texture;
    bool on_server;
    sem_t started;
};

static void *wait_then_read(void *argument) {
    struct waiter *waiter = argument;
    tgl_test_context_bind(&waiter->context);
    sem_post(&waiter->started);
    if (waiter->on_server) {
        glWaitSync(waiter->fence, 0, GL_TIMEOUT_IGNORED);
    } else {
        const GLenum result = glClientWaitSync(waiter->fence, 0, UINT64_MAX);
        CHECK(result == GL_ALREADY_SIGNALED || result == GL_CONDITION_SATISFIED);
    }
    char texel[4] = "";
    glGetTextureImage(waiter->texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof texel, texel);
    CHECK_TEXT(texel, "new");
    tgl_test_context_unbind(&waiter->context);
    return NULL;
}

TGL_SCENARIO(sharing, a_thread_waiting_on_a_fence_does_not_stop_the_one_that_signals_it) {
    struct waiter waiter = {.context = context_sharing(&tgl_scenario_context)};
    sem_init(&waiter.started, 0, 0);
    for (int round = 0; round < 2; round++) {
        waiter.on_server = round == 1;
        waiter.texture = tgl_test_texture(1, 1, "old");
        glFinish();
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, "new");
        waiter.fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        pthread_t thread;
        CHECK_EQ(pthread_create(&thread, NULL, wait_then_read, &waiter), 0);
        sem_wait(&waiter.started);
        tgl_test_sleep_ms(30);
        tgl_test_clear(GREEN);
        CHECK_PIXEL(8, 8, GREEN);
        glFlush();
        pthread_join(thread, NULL);
    }
}

static void delete_in_another_context(GLuint buffer) {
    const struct tgl_test_context other =
        tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, &tgl_scenario_context);
    glFinish();
    tgl_test_context_bind(&other);
    glDeleteBuffers(1, &buffer);
    glFinish();
    tgl_test_context_bind(&tgl_scenario_context);
}

TGL_SCENARIO(sharing, client_arrays_draw_beside_an_array_buffer_that_was_deleted_elsewhere, .api = TGL_COMPAT) {
    static const float corners[][2] = {{0, 0}, {-1, -1}, {3, -1}, {-1, 3}};
    uint8_t colours[4][4] = {{0}, {255, 0, 0, 255}, {255, 0, 0, 255}, {255, 0, 0, 255}}, read[4];
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, colours);
    glEnableClientState(GL_VERTEX_ARRAY);
    const GLuint buffer = tgl_test_buffer(GL_ARRAY_BUFFER, 4, "kept");
    tgl_test_vertex_array();
    delete_in_another_context(buffer);
    glBindVertexArray(0);

    glEnableClientState(GL_COLOR_ARRAY);
    glDrawArrays(GL_TRIANGLES, 1, 3);
    CHECK_PIXEL(1, 1, RED);
    for (int i = 1; i < 4; i++)
        colours[i][1] = 255;
    glBegin(GL_TRIANGLES);
    for (int i = 1; i < 4; i++)
        glArrayElement(i);
    glEnd();
    CHECK_PIXEL(1, 1, YELLOW);

    glBufferSubData(GL_ARRAY_BUFFER, 0, 1, "w");
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof read, read);
    CHECK_BYTES(read, "wept", sizeof read);
}

TGL_SCENARIO(sharing, a_query_buffer_that_was_deleted_elsewhere_stays_bound, .api = TGL_COMPAT) {
    GLuint query, samples = 0;
    delete_in_another_context(tgl_test_buffer(GL_QUERY_BUFFER, sizeof samples, &samples));
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glRectf(-1, -1, 1, 1);
    glEndQuery(GL_SAMPLES_PASSED);
    glFinish();
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, NULL);
    glGetBufferSubData(GL_QUERY_BUFFER, 0, sizeof samples, &samples);
    CHECK_EQ(samples, TGL_TEST_SIZE * TGL_TEST_SIZE);
    glBindBuffer(GL_QUERY_BUFFER, 0);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    CHECK_EQ(samples, TGL_TEST_SIZE * TGL_TEST_SIZE);
}
