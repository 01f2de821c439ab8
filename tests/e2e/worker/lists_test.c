/* Display lists whose calls change what the worker keeps beside the driver. */
#include "tests/support/scenario.h"

static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};

#define COMPILE(list, ...) (glNewList(list, GL_COMPILE), __VA_ARGS__, glEndList())

static void make_green_texture(void) {
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "\0\377\0\377");
}

TGL_SCENARIO(worker_lists, a_query_is_polled_while_a_list_has_left_a_primitive_open, .api = TGL_COMPAT) {
    GLuint query, samples = 0;
    glGenQueries(1, &query);
    COMPILE(1, glBegin(GL_TRIANGLES));
    COMPILE(2, glEnd());
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glRectf(-1, -1, 1, 1);
    glEndQuery(GL_SAMPLES_PASSED);
    glColor3f(0, 1, 0);
    glCallList(1);
    /* These fill more than one batch, so the worker is idle inside the primitive. */
    for (size_t i = 0; i < 9000; i++)
        glVertex2fv(corners + (i < 3 ? 2 * i : 0));
    tgl_test_sleep_ms(50);
    glCallList(2);
    CHECK_ERROR(GL_NO_ERROR);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    CHECK_EQ(samples, TGL_TEST_SIZE * TGL_TEST_SIZE);
    CHECK_PIXEL(5, 5, GREEN);
}

TGL_SCENARIO(worker_lists, array_elements_work_in_a_primitive_that_a_list_began, .api = TGL_COMPAT) {
    COMPILE(1, glBegin(GL_TRIANGLES));
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glColor3f(0, 1, 0);
    glCallList(1);
    for (int i = 0; i < 3; i++)
        glArrayElement(i);
    glEnd();
    CHECK_PIXEL(5, 5, GREEN);
}

TGL_SCENARIO(worker_lists, a_list_that_pops_the_draw_buffer_draws_there, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    COMPILE(1, glPopAttrib(), glClearColor(0, 1, 0, 1), glClear(GL_COLOR_BUFFER_BIT),
            glPushAttrib(GL_COLOR_BUFFER_BIT));
    tgl_test_clear(BLUE);
    glPushAttrib(GL_COLOR_BUFFER_BIT);
    glDrawBuffer(GL_FRONT);
    tgl_test_clear(RED);
    glCallList(1);
    CHECK_PIXEL(5, 5, GREEN);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(5, 5, RED);
    CHECK_EQ(tgl_test_integer(GL_DRAW_BUFFER), GL_BACK);
}

TGL_SCENARIO(worker_lists, a_list_may_call_one_that_is_defined_later, .api = TGL_COMPAT) {
    const GLuint first = glGenLists(2);
    COMPILE(first, glCallList(first + 1), glEnable(GL_TEXTURE_2D), glRectf(-1, -1, 1, 1));
    COMPILE(first + 1, make_green_texture());
    glCallList(first);
    CHECK_PIXEL(5, 5, GREEN);
}

TGL_SCENARIO(worker_lists, a_rebuilt_list_runs_in_its_place_though_it_calls_a_cut_one, .api = TGL_COMPAT) {
    COMPILE(1, make_green_texture(), glEnable(GL_TEXTURE_2D));
    COMPILE(2, glRectf(0, 0, 1, 1));
    COMPILE(3, glCallList(2), glDisable(GL_TEXTURE_2D), glColor3f(1, 0, 0));
    COMPILE(2, glCallList(1), glRectf(-1, -1, 1, 1));
    glCallList(3);
    CHECK_PIXEL(5, 5, GREEN);
    CHECK(!glIsEnabled(GL_TEXTURE_2D));
}

TGL_SCENARIO(worker_lists, a_rebuilt_list_runs_in_its_place_when_called_with_a_base, .api = TGL_COMPAT) {
    COMPILE(12, glRectf(0, 0, 1, 1));
    COMPILE(1, glListBase(10), glEnable(GL_TEXTURE_2D), glCallLists(1, GL_UNSIGNED_BYTE, "\2"),
            glDisable(GL_TEXTURE_2D));
    COMPILE(12, make_green_texture(), glRectf(-1, -1, 1, 1));
    glCallList(1);
    CHECK_PIXEL(5, 5, GREEN);
}

TGL_SCENARIO(worker_lists, a_list_of_vertices_may_call_one_that_is_defined_later, .api = TGL_COMPAT) {
    COMPILE(1, glVertex2fv(corners), glCallList(2), glVertex2fv(corners + 4));
    COMPILE(2, glVertex2fv(corners + 2));
    COMPILE(3, glColor3f(0, 1, 0), glBegin(GL_TRIANGLES), glCallList(1), glEnd());
    glCallList(3);
    CHECK_PIXEL(5, 5, GREEN);
}

TGL_SCENARIO(worker_lists, a_rebuilt_list_may_draw_to_the_front, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    COMPILE(1, glRectf(0, 0, 1, 1));
    COMPILE(2, glCallList(1));
    COMPILE(1, make_green_texture(), glEnable(GL_TEXTURE_2D), glDrawBuffer(GL_FRONT), glRectf(-1, -1, 1, 1));
    tgl_test_clear(RED);
    glCallList(2);
    CHECK_PIXEL(5, 5, RED);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(5, 5, GREEN);
}

TGL_SCENARIO(worker_lists, one_outlives_a_deletion_that_is_refused, .api = TGL_COMPAT) {
    COMPILE(1, glColor3f(0, 1, 0));
    glBegin(GL_POINTS);
    glDeleteLists(1, 1);
    glEnd();
    CHECK_ERROR(GL_INVALID_OPERATION);
    COMPILE(2, glColor3f(1, 0, 0));
    glCallList(1);
    glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(5, 5, GREEN);
}

TGL_SCENARIO(worker_lists, nest_as_deeply_as_gl_promises, .api = TGL_COMPAT) {
    enum { LEAST_NESTING = 64 };
    COMPILE(1, glColor3f(0, 1, 0));
    for (GLuint list = 2; list <= LEAST_NESTING; list++)
        COMPILE(list, glCallList(list - 1));
    for (GLuint list = 1; list <= LEAST_NESTING; list++) {
        glColor3f(1, 0, 0);
        glCallList(list);
        glRectf(-1, -1, 1, 1);
        CHECK_PIXEL(5, 5, GREEN);
    }
}

TGL_SCENARIO(worker_lists, a_list_takes_its_name_only_at_its_end, .api = TGL_COMPAT) {
    glNewList(50, GL_COMPILE);
    glClearColor(0, 1, 0, 1);
    glCallList(51);
    CHECK(!glIsList(50));
    glDeleteLists(49, 3);
    CHECK(glIsList(glGenLists(1)));
    glClear(GL_COLOR_BUFFER_BIT);
    glEndList();
    glCallList(50);
    CHECK_PIXEL(5, 5, GREEN);
}

TGL_SCENARIO(worker_lists, one_that_runs_as_it_is_compiled_may_end_inside_a_primitive, .api = TGL_COMPAT) {
    glColor3f(0, 1, 0);
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glBegin(GL_TRIANGLES);
    glEndList();
    for (size_t i = 0; i < 3; i++)
        glVertex2fv(corners + 2 * i);
    glEnd();
    CHECK_ERROR(GL_INVALID_OPERATION);
    OBSERVE("%08x", tgl_test_pixel(5, 5));
}

TGL_SCENARIO(worker_lists, keep_the_errors_of_calls_inside_their_primitives, .api = TGL_COMPAT) {
    COMPILE(1, glBegin(GL_POINTS), glBegin(GL_POINTS), glEnd());
    CHECK_RAISES(GL_INVALID_OPERATION, glCallList(1));
    glNewList(2, GL_COMPILE_AND_EXECUTE);
    glBegin(GL_POINTS);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glEnd();
    glEndList();
    CHECK_ERROR(GL_INVALID_OPERATION);
    CHECK_RAISES(GL_INVALID_OPERATION, glCallList(2));
}

TGL_SCENARIO(worker_lists, another_context_does_not_see_one_in_the_making, .api = TGL_COMPAT) {
    const struct tgl_test_context other =
        tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, &tgl_scenario_context);
    glNewList(50, GL_COMPILE);
    glClearColor(0, 1, 0, 1);
    glCallList(51);
    const GLuint empty = glGenLists(1);
    glClear(GL_COLOR_BUFFER_BIT);
    tgl_test_context_bind(&other);
    CHECK(!glIsList(50));
    glDeleteLists(49, 2);
    tgl_test_context_bind(&tgl_scenario_context);
    glEndList();
    tgl_test_clear(RED);
    glCallList(empty);
    CHECK_PIXEL(5, 5, RED);
    glCallList(50);
    CHECK_PIXEL(5, 5, GREEN);
}
