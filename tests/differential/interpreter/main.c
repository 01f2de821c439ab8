/* Runs the GL programs that tests/differential/run writes to its standard input, each in new contexts.
 *
 * A program is a line "API THREADS LINES" and then that many lines. API is an enum tgl_test_api. It has two sharing
 * contexts, which with THREADS = 2 have a thread each. The answer is the renderer, a line for each of the program's
 * lines, and "end".
 *
 *     step                              Starts a step. A guard that fails skips the rest of its step
 *     context N                         Goes on in context 0 or 1. It also starts a step
 *     destroy                           In context 0, destroys context 1. Its next use makes a new one
 *     call ...                          Makes a call; see calls.h
 *     let VARIABLE VALUE                Sets a variable
 *     write BUFFER ACCESS AT SIZE FROM  Copies from the pool to a mapping
 *     read BUFFER ACCESS AT SIZE        Prints bytes of a mapping
 *     need OPERATOR VALUE ...           A guard: the call's result is = or ! a number, a variable (v3) or a mapping
 * (m3) drawable                          A guard: see drawable.h
 *
 * The answer to a line is "-" if it was skipped, and otherwise "+" and what it printed. */
#include <stdio.h>
#include <string.h>

#include "common/util.h"
#include "tests/differential/interpreter/calls.h"
#include "tests/differential/interpreter/drawable.h"
#include "tests/differential/interpreter/memory.h"
#include "tests/differential/interpreter/threads.h"
#include "tests/support/checks.h"

enum { MAX_WORDS = 32, MAX_LINES = 1 << 16 };

static struct {
    enum tgl_test_api api;
    bool has_two_threads;
    char *lines[MAX_LINES];
    size_t count, next;
    struct tgl_test_context contexts[2];
    int current;
    bool is_skipping, destroys_second;
} program;

static unsigned long number(const char *word) {
    CHECK(word);
    return strtoul(word, NULL, 10);
}

static bool holds(char **words) {
    uint64_t value, wanted = number(words[1]);
    if (words[1][0] == 'v')
        wanted = tgl_variable_at(number(words[1] + 1))->value;
    if (words[1][0] == 'm' && !(wanted = (uintptr_t)tgl_variable_at(number(words[1] + 1))->mapping))
        return false;
    return tgl_call_evaluate(words + 2, &value) && (value == wanted) == (words[0][0] == '=');
}

/* Returns whether the line changes or destroys a context. */
static bool run_line(char *line) {
    char *words[MAX_WORDS + 1] = {0};
    for (size_t count = 0; line; count++) {
        CHECK(count < MAX_WORDS);
        words[count] = strsep(&line, " ");
    }
    const char *verb = words[0];
    CHECK(verb);
    program.is_skipping &= strcmp(verb, "step") != 0 && strcmp(verb, "context") != 0;
    fputs(program.is_skipping ? "-" : "+", stdout);
    if (program.is_skipping || !strcmp(verb, "step"))
        return false;
    if (!strcmp(verb, "call"))
        tgl_call_print(words + 1);
    else if (!strcmp(verb, "need"))
        program.is_skipping = !holds(words + 1);
    else if (!strcmp(verb, "drawable"))
        program.is_skipping = !tgl_arrays_are_readable(program.api);
    else if (!strcmp(verb, "let"))
        tgl_variable_at(number(words[1]))->value = number(words[2]);
    else if (!strcmp(verb, "write"))
        tgl_mapping_write(tgl_variable_at(number(words[1])), number(words[2]), number(words[3]), number(words[4]),
                          number(words[5]));
    else if (!strcmp(verb, "read"))
        tgl_mapping_print(tgl_variable_at(number(words[1])), number(words[2]), number(words[3]), number(words[4]));
    else if (!strcmp(verb, "destroy"))
        return program.destroys_second = true;
    else {
        CHECK(!strcmp(verb, "context"));
        program.current = number(words[1]) != 0;
        return true;
    }
    return false;
}

static void enter_context(void) {
    struct tgl_test_context *context = &program.contexts[program.current];
    const bool is_new = !context->egl, is_first = !program.contexts[0].egl;
    if (is_new)
        *context = tgl_test_context_create(program.api, TGL_PBUFFER, false, is_first ? NULL : &program.contexts[0]);
    /* Binding flushes, so a thread that keeps its context must not bind it again. */
    if (eglGetCurrentContext() != context->egl)
        tgl_test_context_bind(context);
    if (is_new)
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    if (is_first)
        puts((const char *)glGetString(GL_RENDERER));
}

static void run_until_context_changes(void) {
    enter_context();
    for (bool changes = false; !changes && program.next < program.count; putchar('\n'))
        changes = run_line(program.lines[program.next++]);
}

static void leave_context(void) {
    tgl_test_context_unbind(&program.contexts[0]);
}

static void destroy_second_context(void) {
    CHECK_EQ(program.current, 0);
    if (program.has_two_threads)
        tgl_run_on_thread(1, leave_context);
    tgl_test_context_destroy(&program.contexts[1]);
    program.contexts[1] = (struct tgl_test_context){0};
    program.destroys_second = false;
}

static void run_program(void) {
    do {
        tgl_run_on_thread(program.has_two_threads ? program.current : 0, run_until_context_changes);
        if (program.destroys_second)
            destroy_second_context();
    } while (program.next < program.count);
    for (int thread = 0; thread <= program.has_two_threads; thread++)
        tgl_run_on_thread(thread, leave_context);
    for (size_t i = 0; i < TGL_COUNT(program.contexts); i++)
        tgl_test_context_destroy(&program.contexts[i]);
}

static char *read_line(void) {
    char *line = NULL;
    size_t capacity;
    const ssize_t size = getline(&line, &capacity, stdin);
    if (size <= 0) {
        free(line);
        return NULL;
    }
    line[size - 1] = 0;
    return line;
}

static bool read_program(void) {
    char *header = read_line(), *rest = header;
    if (!header)
        return false;
    memset(&program, 0, sizeof program);
    program.api = (enum tgl_test_api)number(strsep(&rest, " "));
    program.has_two_threads = number(strsep(&rest, " ")) == 2;
    program.count = number(rest);
    free(header);
    CHECK(program.count <= MAX_LINES);
    for (size_t i = 0; i < program.count; i++) {
        program.lines[i] = read_line();
        CHECK(program.lines[i]);
    }
    return true;
}

int main(void) {
    tgl_pool_fill();
    while (read_program()) {
        tgl_variables_clear();
        run_program();
        for (size_t i = 0; i < program.count; i++)
            free(program.lines[i]);
        puts("end");
        fflush(stdout);
    }
    return 0;
}
