/* The side of a scenario that runs in the child: an ordinary GL program. */
#include "tests/support/scenario.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct tgl_test_context tgl_scenario_context;
static struct tgl_scenario *scenarios;

void tgl_scenario_register(struct tgl_scenario *scenario) {
    scenario->next = scenarios;
    scenarios = scenario;
}

bool tgl_scenario_is_remote(void) {
    return getenv("TELEGL_SERVER") != NULL;
}

const struct tgl_stats *tgl_scenario_counters(void) {
    static const struct tgl_stats none;
    static const struct tgl_stats *mapped;
    if (!tgl_scenario_is_remote())
        return &none;
    if (!mapped) {
        const char *path = getenv(TGL_STATS_VARIABLE);
        CHECK(path);
        const int fd = open(path, O_RDONLY | O_CLOEXEC);
        mapped = mmap(NULL, sizeof *mapped, PROT_READ, MAP_SHARED, fd, 0);
        CHECK(mapped != MAP_FAILED);
        close(fd);
    }
    return mapped;
}

uint64_t tgl_scenario_round_trips(void) {
    return tgl_scenario_counters()->round_trips;
}

uint64_t tgl_scenario_bytes_sent(void) {
    glFinish();
    return tgl_scenario_counters()->bytes_sent;
}

static void check_renderer(void) {
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    CHECK(renderer);
    const bool is_telegl = strncmp(renderer, "TeleGL (", strlen("TeleGL (")) == 0;
    CHECK_THAT(is_telegl == tgl_scenario_is_remote(), "the wrong renderer answered: %s", renderer);
}

static void check_libraries(void) {
    const char *maps = tgl_test_read_file("/proc/self/maps");
    const bool remote = tgl_scenario_is_remote();
    CHECK_THAT((strstr(maps, "_telegl.so") != NULL) == remote, "TeleGL's library is %s", remote ? "absent" : "loaded");
    const char *const drivers[] = {"_dri.so", "libLLVM", "libGLX_mesa", "libEGL_mesa", "libgallium"};
    for (size_t i = 0; remote && i < TGL_COUNT(drivers); i++)
        CHECK_THAT(!strstr(maps, drivers[i]), "the client loaded %s", drivers[i]);
}

static void play(const struct tgl_scenario *scenario) {
    SKIP_IF(!tgl_test_has_api(scenario->api), "the driver lacks the scenario's API");
    if (!scenario->no_context) {
        tgl_scenario_context = tgl_test_context_create(scenario->api, scenario->surface, scenario->debug, NULL);
        tgl_test_context_bind(&tgl_scenario_context);
        check_renderer();
    }
    scenario->body();
    if (eglGetCurrentContext() || glXGetCurrentContext()) {
        CHECK_ERROR(GL_NO_ERROR);
        check_renderer();
    }
    check_libraries();
}

const struct tgl_scenario *tgl_scenario_find(const char *name) {
    const struct tgl_scenario *scenario = scenarios;
    while (scenario && strcmp(scenario->name, name) != 0)
        scenario = scenario->next;
    return scenario;
}

int tgl_scenario_main(const char *name) {
    if (!name) {
        for (const struct tgl_scenario *scenario = scenarios; scenario; scenario = scenario->next)
            puts(scenario->name);
        return 0;
    }
    const struct tgl_scenario *scenario = tgl_scenario_find(name);
    if (!scenario) {
        fprintf(stderr, "there is no scenario %s\n", name);
        return 2;
    }
    play(scenario);
    printf("%s ran to its end %s\n", name, tgl_scenario_is_remote() ? "through TeleGL" : "locally");
    return 0;
}
