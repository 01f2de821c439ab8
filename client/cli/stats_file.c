/* The JSON of --stats. Its keys are a promise: see docs/commands.md. */
#include "client/cli/cli.h"
#include "common/clock.h"

#include <jansson.h>
#include <string.h>

/* The app wrote this text, and need not have ended it. */
static const char *clean(char text[TGL_STATS_RENDERER_SIZE], const char *from, size_t capacity) {
    snprintf(text, TGL_STATS_RENDERER_SIZE, "%.*s", (int)capacity - 1, from);
    tgl_text_copy_printable(text, TGL_STATS_RENDERER_SIZE, text);
    return text;
}

static json_t *round_trips_by_function(const struct tgl_stats *stats) {
    json_t *functions = json_object();
    for (const struct tgl_function_stats *row = stats->functions; row < stats->functions + TGL_STATS_FUNCTIONS; row++) {
        char name[TGL_STATS_RENDERER_SIZE];
        if (row->key)
            json_object_set_new(functions, clean(name, row->name, sizeof row->name),
                                json_integer((json_int_t)row->round_trips));
    }
    return functions;
}

bool tgl_stats_write(const struct tgl_stats *stats, FILE *file) {
    const struct {
        const char *key;
        uint64_t value;
    } counts[] = {
        {"sessions", stats->sessions},
        {"calls", stats->calls},
        {"round_trips", stats->round_trips},
        {"bytes_sent", stats->bytes_sent},
        {"bytes_received", stats->bytes_received},
        {"frames_swapped", stats->frames_swapped},
        {"frames_presented", stats->frames_presented},
        {"late_errors", stats->late_errors},
        {"audit_differences", stats->audit_differences},
    };
    char renderer[TGL_STATS_RENDERER_SIZE];
    json_t *json = json_pack("{ss}", "renderer", clean(renderer, stats->renderer, sizeof stats->renderer));
    for (size_t i = 0; i < TGL_COUNT(counts); i++)
        json_object_set_new(json, counts[i].key, json_integer((json_int_t)counts[i].value));
    const double seconds = (double)(stats->last_frame_ns - stats->first_frame_ns) / (double)TGL_NS_PER_S;
    const double rate =
        stats->frames_presented > 1 && seconds > 0 ? (double)(stats->frames_presented - 1) / seconds : 0;
    json_object_set_new(json, "frames_per_second", json_real(rate));
    json_object_set_new(json, "round_trips_by_function", round_trips_by_function(stats));
    const bool written = json_dumpf(json, file, JSON_INDENT(2) | JSON_REAL_PRECISION(6)) == 0 && fputc('\n', file) > 0;
    json_decref(json);
    return fclose(file) == 0 && written;
}
