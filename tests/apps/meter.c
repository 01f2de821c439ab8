/* Notes from outside an app when its frames are swapped and shown, whichever GL library and window system API it uses.
 *
 *     meter WINDOW MILLISECONDS [COUNTERS]
 *
 * Each line of output is an event and its time in nanoseconds. "drawn" is a request that drew in the X window.
 * With the counters file of a `telegl run`, "swapped" and "presented" also bear the frame's number. */
#include "common/clock.h"
#include "common/stats.h"

#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <xcb/damage.h>

enum { POLL_MS = 1, MORE_RECTANGLES_FOLLOW = 0x80 };

static _Noreturn void fail(const char *cause) {
    fprintf(stderr, "meter: %s\n", cause);
    exit(1);
}

static const struct tgl_stats *map_counters(const char *path) {
    static const struct tgl_stats none;
    const struct tgl_stats *stats =
        path ? mmap(NULL, sizeof none, PROT_READ, MAP_SHARED, open(path, O_RDONLY), 0) : &none;
    if (stats == MAP_FAILED)
        fail("the counters cannot be read");
    return stats;
}

/* Gives the type of the events that report drawing in the window or its children. */
static int watch_window(xcb_connection_t *connection, xcb_window_t window) {
    const xcb_query_extension_reply_t *damage = xcb_get_extension_data(connection, &xcb_damage_id);
    if (!damage || !damage->present)
        fail("there is no X server with the DAMAGE extension");
    xcb_discard_reply(connection, xcb_damage_query_version(connection, 1, 1).sequence);
    if (xcb_request_check(connection, xcb_damage_create_checked(connection, xcb_generate_id(connection), window,
                                                                XCB_DAMAGE_REPORT_LEVEL_RAW_RECTANGLES)))
        fail("there is no such window");
    /* The server at once reports the whole window, which is no drawing of the app's. */
    free(xcb_poll_for_queued_event(connection));
    return damage->first_event + XCB_DAMAGE_NOTIFY;
}

static void note_frames(const char *event, uint64_t *noted, uint64_t count) {
    while (*noted < count)
        printf("%s %" PRIu64 " %" PRIu64 "\n", event, tgl_now_ns(), ++*noted);
}

int main(int argc, char **argv) {
    if (argc < 3 || argc > 4)
        fail("usage: meter WINDOW MILLISECONDS [COUNTERS]");
    const struct tgl_stats *stats = map_counters(argv[3]);
    xcb_connection_t *connection = xcb_connect(NULL, NULL);
    const int drawn = watch_window(connection, (xcb_window_t)strtoul(argv[1], NULL, 0));
    /* Where this is refused, the meter's own wait for a core blurs its times. */
    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 1});

    uint64_t swapped = stats->frames_swapped, presented = stats->frames_presented;
    const uint64_t end_ns = tgl_now_ns() + strtoull(argv[2], NULL, 10) * TGL_NS_PER_MS;
    while (tgl_now_ns() < end_ns) {
        if (xcb_connection_has_error(connection))
            fail("the X server has gone");
        poll(&(struct pollfd){.fd = xcb_get_file_descriptor(connection), .events = POLLIN}, 1, POLL_MS);
        note_frames("swapped", &swapped, stats->frames_swapped);
        note_frames("presented", &presented, stats->frames_presented);
        for (xcb_generic_event_t *event; (event = xcb_poll_for_event(connection)); free(event)) {
            if (event->response_type == drawn &&
                !(((xcb_damage_notify_event_t *)event)->level & MORE_RECTANGLES_FOLLOW))
                printf("drawn %" PRIu64 "\n", tgl_now_ns());
        }
    }
    return 0;
}
