#include "client/libGL/stream/counters.h"

#include "client/libGL/stream/session.h"
#include "common/clock.h"
#include "common/descriptor.h"
#include "common/store.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HINT_PERIOD_S = 3, HINT_PERCENT = 30, HINT_LEAST_TRIPS = 20, DETAIL_SIZE = 192 };

static struct tgl_stats private_stats, *stats = &private_stats;

static void map_stats(void) {
    TGL_AVOID_STDIO;
    const char *path = getenv(TGL_STATS_VARIABLE);
    const int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
    if (fd < 0)
        return;
    struct stat status;
    if (!fstat(fd, &status) && status.st_size >= (off_t)sizeof *stats) {
        void *mapped = mmap(NULL, sizeof *stats, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
        if (mapped != MAP_FAILED)
            stats = mapped;
    }
    close(fd);
}

struct tgl_stats *tgl_session_stats(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, map_stats);
    return stats;
}

static void count_for(const char *function) {
    const uint64_t key = tgl_hash_bytes(function, strlen(function)).low | 1;
    for (unsigned probe = 0; probe < TGL_STATS_FUNCTIONS; probe++) {
        struct tgl_function_stats *row = &tgl_session_stats()->functions[(key / 2 + probe) % TGL_STATS_FUNCTIONS];
        uint64_t found = 0;
        if (atomic_compare_exchange_strong(&row->key, &found, key))
            snprintf(row->name, sizeof row->name, "%s", function);
        else if (found != key)
            continue;
        row->round_trips++;
        return;
    }
}

static const char *advice_for(const char *function) {
    if (!strcmp(function, "glGetError"))
        return "`telegl run --errors deferred` never waits there";
    if (!strcmp(function, "glFinish") || strstr(function, "Sync"))
        return "an app setting that allows more frames in flight, or a nearer server, would help";
    return "calling it less often, or a nearer server, would help";
}

/* The call to blame is found by a majority vote over each period. */
static void consider_hint(const char *function) {
    static atomic_flag busy = ATOMIC_FLAG_INIT;
    static uint64_t period_start, trips, lead;
    static const char *leader;
    if (atomic_flag_test_and_set(&busy))
        return;
    if (!lead)
        leader = function;
    lead = strcmp(leader, function) ? lead - 1 : lead + 1;
    const uint64_t now = tgl_now_ns(), round_trip = tgl_session_round_trip_ns();
    if (!trips++)
        period_start = now;
    if (now - period_start > HINT_PERIOD_S * TGL_NS_PER_S) {
        const uint64_t percent = TGL_MIN(100, 100 * trips * round_trip / (now - period_start));
        if (percent >= HINT_PERCENT && trips >= HINT_LEAST_TRIPS && round_trip >= TGL_NS_PER_MS) {
            tgl_say("the app spends %u%% of its time waiting for the server, above all in %s: %s", (unsigned)percent,
                    leader, advice_for(leader));
            return; /* The flag stays set, so this is said once. */
        }
        trips = lead = 0;
    }
    atomic_flag_clear(&busy);
}

bool tgl_traces_waits;
static _Thread_local char detail[DETAIL_SIZE];

__attribute__((constructor)) static void read_trace_setting(void) {
    const char *setting = getenv("TELEGL_TRACE");
    tgl_traces_waits = setting && !strcmp(setting, "waits");
}

void tgl_trace_detail(const char *format, ...) {
    if (!tgl_traces_waits)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
}

void tgl_count_round_trip(const char *function) {
    if (tgl_traces_waits) {
        tgl_say("wait in frame %llu: %s%s%s", (unsigned long long)tgl_session_stats()->frames_swapped, function,
                *detail ? ": " : "", detail);
        *detail = '\0';
    }
    tgl_session_stats()->round_trips++;
    count_for(function);
    consider_hint(function);
}

static _Atomic uint64_t frames;

void tgl_frame_count(void) {
    frames++;
}

uint64_t tgl_frame_number(void) {
    return frames;
}
