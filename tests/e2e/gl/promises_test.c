/* TeleGL promises what the driver does, less the extensions that the docs list, and keeps each promise. */
#include <dlfcn.h>
#include <glvnd/libeglabi.h>
#include <string.h>

#include "tests/support/scenario.h"

static const struct api {
    enum tgl_test_api api;
    const char *name, *profile;
} apis[] = {
    {TGL_CORE, "gl", "core"},
    {TGL_COMPAT, "gl", "compatibility"},
    {TGL_ES1, "gles1", "common"},
    {TGL_ES2, "gles2", "any"},
};

enum { MAX_EXTENSIONS = 1000 };

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Fills in the sorted names, and returns their number. Where a context has both ways to list them, they must agree. */
static int list_extensions(enum tgl_test_api api, const char **names) {
    int count = 0;
    if (api == TGL_CORE) {
        for (; count < TGL_MIN(tgl_test_integer(GL_NUM_EXTENSIONS), MAX_EXTENSIONS); count++)
            names[count] = (const char *)glGetStringi(GL_EXTENSIONS, count);
    } else {
        char *rest = tgl_test_format("%s", glGetString(GL_EXTENSIONS));
        while (count < MAX_EXTENSIONS && (names[count] = strtok_r(rest, " ", &rest)))
            count++;
    }
    CHECK(count > 10 && count < MAX_EXTENSIONS);
    qsort(names, count, sizeof *names, compare_names);
    if (api != TGL_ES1)
        CHECK_EQ(tgl_test_integer(GL_NUM_EXTENSIONS), count);
    for (int i = 0; api != TGL_ES1 && i < count; i++)
        CHECK(bsearch(&(const GLubyte *){glGetStringi(GL_EXTENSIONS, i)}, names, count, sizeof *names, compare_names));
    return count;
}

static struct tgl_test_context bind_new(enum tgl_test_api api) {
    const struct tgl_test_context context = tgl_test_context_create(api, TGL_NO_SURFACE, false, NULL);
    tgl_test_context_bind(&context);
    return context;
}

TGL_SCENARIO(promises, are_the_drivers_less_the_documented_list, .no_context = true) {
    char *docs = strstr(tgl_test_read_file(TGL_SOURCE_DIR "/docs/compatibility.md"), "that are not advertised\n");
    CHECK(docs);
    char *next_section = strstr(docs, "\n#");
    if (next_section)
        *next_section = '\0';
    for (size_t i = 0; i < TGL_COUNT(apis); i++) {
        if (!tgl_test_has_api(apis[i].api)) {
            OBSERVE("there is no %s", apis[i].name);
            continue;
        }
        const struct tgl_test_context context = bind_new(apis[i].api);
        const char *renderer = (const char *)glGetString(GL_RENDERER);
        OBSERVE("%s", tgl_scenario_is_remote() ? renderer : tgl_test_format("TeleGL (%s)", renderer));
        OBSERVE("%s", glGetString(GL_VERSION));
        if (apis[i].api != TGL_ES1)
            OBSERVE("%s", glGetString(GL_SHADING_LANGUAGE_VERSION));
        const char *names[MAX_EXTENSIONS];
        const int count = list_extensions(apis[i].api, names);
        for (int j = 0; j < count; j++) {
            if (!strstr(docs, tgl_test_format("\n| `%s`", names[j])))
                OBSERVE("%s %s has %s", apis[i].name, apis[i].profile, names[j]);
            else
                CHECK_THAT(!tgl_scenario_is_remote(), "the docs say that %s is not advertised", names[j]);
        }
        tgl_test_context_unbind(&context);
    }
}

static char *promised_functions(const struct api *api) {
    const struct tgl_test_context context = bind_new(api->api);
    const char *version = strpbrk((const char *)glGetString(GL_VERSION), "1234");
    const char *command[6 + MAX_EXTENSIONS + 1] = {"python3",
                                                   (TGL_SOURCE_DIR "/tests/e2e/gl/promised_functions.py"),
                                                   "/usr/share/khronos-api/gl.xml",
                                                   api->name,
                                                   api->profile,
                                                   tgl_test_format("%.3s", version)};
    list_extensions(api->api, command + 6);
    tgl_test_context_unbind(&context);
    const struct tgl_test_process script = tgl_test_run(command, NULL, TGL_TEST_PATIENCE_S);
    CHECK_THAT(script.status == 0 && strstr(script.out, " glClear "), "%s", tgl_test_describe(&script));
    return script.out;
}

/* libglvnd gives out a stub for any name at all, so this asks the library itself, the way libglvnd does. */
TGL_SCENARIO(promises, each_have_an_implementation, .no_context = true, .telegl_only = true) {
    char *functions[TGL_COUNT(apis)];
    for (size_t i = 0; i < TGL_COUNT(apis); i++)
        functions[i] = tgl_test_has_api(apis[i].api) ? promised_functions(&apis[i]) : tgl_test_format("%s", "");

    void *library = dlopen(TGL_BUILD_DIR "/client/libGL/libGLX_telegl.so.0", RTLD_NOW | RTLD_NOLOAD);
    CHECK(library);
    static const __EGLapiExports exports;
    __EGLapiImports imports = {0};
    CHECK(((__PFNEGLMAINPROC)dlsym(library, "__egl_Main"))(EGL_VENDOR_ABI_VERSION, &exports, NULL, &imports));
    CHECK(!imports.getProcAddress("glNoSuchFunction"));
    const char *missing = "";
    for (size_t i = 0; i < TGL_COUNT(apis); i++) {
        for (const char *name; (name = strtok_r(functions[i], " \n", &functions[i]));) {
            if (!imports.getProcAddress(name))
                missing = tgl_test_format("%s %s", missing, name);
        }
    }
    CHECK_THAT(!*missing, "there is nothing behind%s", missing);
}
