#include "tests/support/services.h"

#include <dlfcn.h>
#include <string.h>

struct word_list {
    const char *words[128];
    size_t count;
};

static void append(struct word_list *list, const char *const *words) {
    for (; words && *words; words++) {
        if (list->count + 1 == TGL_COUNT(list->words))
            tgl_test_die("a command has too many words");
        list->words[list->count++] = *words;
    }
}

static char *await_start(struct tgl_test_process *process, const char *name, const char *text) {
    char *rest = tgl_test_await(process, text, TGL_TEST_PATIENCE_S);
    if (!rest) {
        tgl_test_stop(process);
        tgl_test_die("%s did not start: %s", name, tgl_test_describe(process));
    }
    return rest;
}

struct tgl_test_service tgl_test_server_start_command(const char *const *argv) {
    const char *cache = tgl_test_format("XDG_CACHE_HOME=%s", tgl_test_scratch("server-cache"));
    struct tgl_test_service server = {.process = tgl_test_start(argv, TGL_LIST(cache, "CACHE_DIRECTORY"))};
    char *address = await_start(&server.process, argv[0], "listening on ");
    address[strcspn(address, " \"")] = '\0';
    server.address = address;
    server.setting = tgl_test_format("TELEGL_SERVER=%s", address);
    return server;
}

struct tgl_test_service tgl_test_server_start(const char *const *options) {
    struct word_list command = {0};
    append(&command, TGL_LIST(TGL_TEST_TELEGLD, "--listen", "127.0.0.1:0"));
    /* Nothing of the machine's own server is read or changed. Later options override these. */
    append(&command, TGL_LIST("--config", "/dev/null", "--admin-socket", "none", "--cache-directory",
                              tgl_test_scratch("telegld")));
    append(&command, options);
    return tgl_test_server_start_command(command.words);
}

struct tgl_test_service tgl_test_slowlink_start(const char *server, int round_trip_ms, int mbit_per_s) {
    return tgl_test_server_start_command(TGL_LIST(TGL_TEST_SLOWLINK, "0", strrchr(server, ':') + 1,
                                                  tgl_test_format("%d", round_trip_ms),
                                                  tgl_test_format("%d", mbit_per_s)));
}

struct tgl_test_service tgl_test_display_start(void) {
    return tgl_test_display_start_with(NULL);
}

struct tgl_test_service tgl_test_display_start_with(const char *const *options) {
    struct word_list command = {0};
    append(&command,
           TGL_LIST("Xvfb", "-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp", "-noreset"));
    append(&command, options);
    struct tgl_test_service display = {.process = tgl_test_start(command.words, NULL)};
    /* Its only line on stdout is the display's number, while stderr may hold warnings. */
    for (int waited_ms = 0; !strchr(display.process.out, '\n'); waited_ms += 10) {
        if (waited_ms > TGL_TEST_PATIENCE_S * 1000)
            tgl_test_die("Xvfb did not start: %s", tgl_test_describe(&display.process));
        tgl_test_sleep_ms(10);
        await_start(&display.process, "Xvfb", "");
    }
    display.address = tgl_test_format(":%ld", strtol(display.process.out, NULL, 10));
    display.setting = tgl_test_format("DISPLAY=%s", display.address);
    return display;
}

const char *tgl_test_shared_server(void) {
    const char *address = getenv(TGL_TEST_SERVER_VARIABLE);
    if (!address)
        tgl_test_die("there is no shared server: %s is not built", TGL_TEST_TELEGLD);
    return address;
}

const char *const *tgl_test_app_settings(const char *const *settings) {
    static struct word_list all;
    all = (struct word_list){0};
    /* What one run leaves in a cache must not change the counts of another test. */
    append(&all, TGL_LIST(tgl_test_format("XDG_CACHE_HOME=%s", tgl_test_scratch("cache"))));
    Dl_info runtime;
    void *sanitizer = dlsym(RTLD_DEFAULT, "__asan_init");
    if (sanitizer && dladdr(sanitizer, &runtime))
        append(&all, TGL_LIST(tgl_test_format("LD_PRELOAD=%s", runtime.dli_fname)));
    append(&all, settings);
    return all.words;
}

struct tgl_test_process tgl_test_app_start(const char *server, const char *const *options, const char *const *app,
                                           const char *const *settings) {
    struct word_list command = {0};
    append(&command, TGL_LIST(TGL_TEST_TELEGL, "run"));
    if (server)
        append(&command, TGL_LIST("--server", server));
    append(&command, options);
    append(&command, TGL_LIST("--"));
    append(&command, app);
    return tgl_test_start(command.words, tgl_test_app_settings(settings));
}

struct tgl_test_process tgl_test_app_run(const char *server, const char *const *options, const char *const *app,
                                         const char *const *settings) {
    struct tgl_test_process process = tgl_test_app_start(server, options, app, settings);
    tgl_test_wait(&process, TGL_TEST_PATIENCE_S);
    return process;
}

static uint64_t counter(const json_t *stats, const char *key) {
    const json_t *value = json_object_get(stats, key);
    if (!json_is_integer(value))
        tgl_test_die("the stats have no number \"%s\"", key);
    return (uint64_t)json_integer_value(value);
}

struct tgl_test_stats tgl_test_stats_read(const char *path) {
    static json_t *json;
    json_error_t error;
    json_decref(json);
    json = json_load_file(path, JSON_REJECT_DUPLICATES, &error);
    if (!json)
        tgl_test_die("%s is not JSON: %s", path, error.text);
    const char *renderer = json_string_value(json_object_get(json, "renderer"));
    if (!renderer || !json_is_object(json_object_get(json, "round_trips_by_function")))
        tgl_test_die("the stats lack \"renderer\" or \"round_trips_by_function\"");
    return (struct tgl_test_stats){
        .calls = counter(json, "calls"),
        .round_trips = counter(json, "round_trips"),
        .bytes_sent = counter(json, "bytes_sent"),
        .bytes_received = counter(json, "bytes_received"),
        .frames_swapped = counter(json, "frames_swapped"),
        .frames_presented = counter(json, "frames_presented"),
        .renderer = tgl_test_format("%s", renderer),
        .json = json,
    };
}

uint64_t tgl_test_stats_round_trips(const struct tgl_test_stats *stats, const char *function) {
    const json_t *functions = json_object_get(stats->json, "round_trips_by_function");
    return (uint64_t)json_integer_value(json_object_get(functions, function));
}
