#include "tests/e2e/devices/machine.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_WORDS = 32 };

struct tgl_mock_machine *tgl_machine_map(const char *path) {
    const int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    struct tgl_mock_machine *machine = mmap(NULL, sizeof *machine, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (machine == MAP_FAILED || ftruncate(fd, sizeof *machine) != 0)
        tgl_test_die("cannot map %s: %m", path);
    close(fd);
    return machine;
}

const char *tgl_machine_setting(void) {
    return tgl_test_format(TGL_MOCK_VARIABLE "=%s", tgl_test_scratch("machine"));
}

struct tgl_mock_machine *tgl_machine_new(int gpus) {
    struct tgl_mock_machine *machine = tgl_machine_map(tgl_test_scratch("machine"));
    for (int i = 0; i < gpus; i++)
        machine->gpus[i].is_present = true;
    return machine;
}

/* A sanitizer's runtime must stay the first library. */
static const char *preload_setting(void) {
    static const char mock[] = TGL_BUILD_DIR "/tests/e2e/devices/mock-gpu.so";
    for (const char *const *setting = tgl_test_app_settings(NULL); *setting; setting++) {
        if (strncmp(*setting, "LD_PRELOAD=", strlen("LD_PRELOAD=")) == 0)
            return tgl_test_format("%s:%s", *setting, mock);
    }
    return tgl_test_format("LD_PRELOAD=%s", mock);
}

/* Valid until the next call. */
static const char *const *command_line(const char *const *first, const char *const *second) {
    static const char *words[MAX_WORDS];
    const char *const *const lists[] = {TGL_LIST("env", preload_setting(), tgl_machine_setting(), TGL_TEST_TELEGLD,
                                                 "--config", "/dev/null", "--cache-directory",
                                                 tgl_test_scratch("caches")),
                                        first, second};
    size_t count = 0;
    for (size_t i = 0; i < TGL_COUNT(lists); i++) {
        for (const char *const *word = lists[i]; word && *word; word++) {
            cr_assert_lt(count + 1, MAX_WORDS);
            words[count++] = *word;
        }
    }
    words[count] = NULL;
    return words;
}

struct tgl_test_service tgl_machine_serve(const char *const *options) {
    return tgl_test_server_start_command(command_line(
        TGL_LIST("--listen", "127.0.0.1:0", "--metrics", "127.0.0.1:0", "--admin-socket", "none"), options));
}

struct tgl_test_process tgl_machine_telegld(const char *const *words) {
    return tgl_test_run(command_line(words, NULL), NULL, TGL_TEST_PATIENCE_S);
}

const char *tgl_machine_renderer(const struct tgl_test_service *server) {
    const char *stats = tgl_test_scratch("stats");
    struct tgl_test_process run =
        tgl_test_app_run(server->address, TGL_LIST("--stats", stats), TGL_LIST(TGL_PAINTER, "surface", "1"), NULL);
    TGL_ASSERT_STATUS(run, 0);
    return tgl_test_stats_read(stats).renderer;
}
