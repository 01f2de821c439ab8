#include "server/log.h"

#include "common/clock.h"
#include "common/link/text.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdarg.h>

enum { BUDGET_LINES = 100, BUDGET_PERIOD_S = 10 };

static bool as_json;
static enum tgl_log_level least_level;

void tgl_log_configure(bool json, enum tgl_log_level least) {
    as_json = json;
    least_level = least;
}

static void format_time(char *text, size_t capacity) {
    struct timespec now;
    struct tm parts;
    clock_gettime(CLOCK_REALTIME, &now);
    const size_t size = strftime(text, capacity, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &parts));
    snprintf(text + size, capacity - size, ".%03ldZ", now.tv_nsec / (long)TGL_NS_PER_MS);
}

void tgl_log(struct tgl_log_entry entry, const char *format, ...) {
    static const char *const levels[] = {"info", "warning", "error"};
    if (entry.level < least_level)
        return;
    char message[2 * TGL_REASON_SIZE], time[40];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    tgl_text_copy_printable(message, sizeof message, message);
    format_time(time, sizeof time);

    if (as_json) {
        json_t *object = json_pack("{ss ss ss ss* so* ss}", "time", time, "level", levels[entry.level], "event",
                                   entry.event, "tenant", entry.tenant, "session",
                                   entry.session ? json_integer((json_int_t)entry.session) : NULL, "message", message);
        char *line = tgl_checked(json_dumps(object, JSON_COMPACT));
        fprintf(stderr, "%s\n", line);
        free(line);
        json_decref(object);
        return;
    }
    char session[32] = "";
    if (entry.session)
        snprintf(session, sizeof session, " session=%" PRIu64, entry.session);
    fprintf(stderr, "%s telegld %s%s%s%s: %s\n", time, levels[entry.level], entry.tenant ? " tenant=" : "",
            entry.tenant ? entry.tenant : "", session, message);
}

bool tgl_log_budget_allows(struct tgl_log_budget *budget) {
    const uint64_t now = tgl_now_ns();
    if (now - budget->period_start_ns > BUDGET_PERIOD_S * TGL_NS_PER_S)
        *budget = (struct tgl_log_budget){.period_start_ns = now};
    if (budget->lines == BUDGET_LINES)
        tgl_log(TGL_WARNING("log_flood"), "more than %d such lines in %d s; the rest are left out", BUDGET_LINES,
                BUDGET_PERIOD_S);
    budget->lines += budget->lines <= BUDGET_LINES;
    return budget->lines <= BUDGET_LINES;
}
