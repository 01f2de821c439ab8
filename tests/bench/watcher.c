#include "tests/bench/watcher.h"

#include "common/clock.h"
#include "common/util.h"

#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xcb/damage.h>
#include <xcb/shm.h>

enum { MAX_GRABS = 128 };

struct watcher {
    struct tgl_watcher base;
    xcb_connection_t *connection;
    xcb_window_t window;
    xcb_damage_damage_t damage;
    xcb_shm_seg_t segment;
    FILE *log;
    _Atomic uint32_t frame;
    uint32_t grab_every, grabs, grabbed[MAX_GRABS];
    uint32_t *pictures; /* One more than MAX_GRABS, for the final one. */
    size_t pixels;
};

FILE *tgl_probe_open(const char *name) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", getenv("PROBE_DIRECTORY"), name);
    FILE *file = fopen(path, "w");
    if (!file) {
        perror(path);
        _exit(1);
    }
    return file;
}

static const uint32_t *grab(struct watcher *watcher, uint32_t place) {
    xcb_shm_get_image_cookie_t cookie = xcb_shm_get_image(
        watcher->connection, watcher->window, 0, 0, (uint16_t)watcher->base.width, (uint16_t)watcher->base.height,
        UINT32_MAX, XCB_IMAGE_FORMAT_Z_PIXMAP, watcher->segment, (uint32_t)(place * watcher->pixels * 4));
    free(xcb_shm_get_image_reply(watcher->connection, cookie, NULL));
    return watcher->pictures + place * watcher->pixels;
}

/* The bottom right corner, which is drawn last. */
static uint32_t read_number(struct watcher *watcher) {
    uint32_t pixel = 0;
    xcb_get_image_cookie_t cookie =
        xcb_get_image(watcher->connection, XCB_IMAGE_FORMAT_Z_PIXMAP, watcher->window,
                      (int16_t)(watcher->base.width - 1), (int16_t)(watcher->base.height - 1), 1, 1, UINT32_MAX);
    xcb_get_image_reply_t *image = xcb_get_image_reply(watcher->connection, cookie, NULL);
    if (image)
        memcpy(&pixel, xcb_get_image_data(image), sizeof pixel);
    free(image);
    return pixel & 0xffffff;
}

static void *watch(void *user) {
    struct watcher *watcher = user;
    for (xcb_generic_event_t *event; (event = xcb_wait_for_event(watcher->connection)); free(event)) {
        xcb_damage_subtract(watcher->connection, watcher->damage, XCB_NONE, XCB_NONE);
        uint32_t frame = read_number(watcher);
        fprintf(watcher->log, "%" PRIu64 " %" PRIu32 "\n", tgl_now_ns(), frame);
        if (watcher->grab_every && frame != watcher->frame && frame % watcher->grab_every == 0 &&
            watcher->grabs < MAX_GRABS) {
            const uint32_t *picture = grab(watcher, watcher->grabs);
            if ((picture[0] & 0xffffff) == frame && (picture[watcher->pixels - 1] & 0xffffff) == frame)
                watcher->grabbed[watcher->grabs++] = frame;
        }
        watcher->frame = frame;
    }
    return NULL;
}

static void share_pictures(struct watcher *watcher) {
    size_t size = watcher->pixels * 4 * (MAX_GRABS + 1);
    int descriptor = memfd_create("pictures", 0);
    if (ftruncate(descriptor, (off_t)size) != 0)
        tgl_checked(NULL);
    watcher->pictures = mmap(NULL, size, PROT_READ, MAP_SHARED, descriptor, 0);
    watcher->segment = xcb_generate_id(watcher->connection);
    xcb_shm_attach_fd(watcher->connection, watcher->segment, descriptor, 0);
}

struct tgl_watcher *tgl_watcher_start(uint32_t window, uint32_t grab_every) {
    struct watcher *watcher = TGL_NEW(struct watcher);
    xcb_connection_t *connection = watcher->connection = xcb_connect(NULL, NULL);
    watcher->window = window;
    watcher->grab_every = grab_every;
    watcher->log = tgl_probe_open("seen");
    xcb_discard_reply(connection, xcb_damage_query_version(connection, 1, 1).sequence);
    watcher->damage = xcb_generate_id(connection);
    xcb_damage_create(connection, watcher->damage, window, XCB_DAMAGE_REPORT_LEVEL_NON_EMPTY);
    xcb_get_geometry_reply_t *size =
        tgl_checked(xcb_get_geometry_reply(connection, xcb_get_geometry(connection, window), NULL));
    watcher->base = (struct tgl_watcher){size->width, size->height};
    watcher->pixels = (size_t)size->width * size->height;
    free(size);
    if (grab_every)
        share_pictures(watcher);
    xcb_flush(connection);
    pthread_t thread;
    pthread_create(&thread, NULL, watch, watcher);
    /* Where this is refused, the watcher's own wait for a core counts as lag. */
    pthread_setschedparam(thread, SCHED_FIFO, &(struct sched_param){.sched_priority = 1});
    return &watcher->base;
}

void tgl_watcher_await(struct tgl_watcher *watcher, uint32_t frame) {
    while (((struct watcher *)watcher)->frame != frame)
        usleep(200);
}

static void save(const struct watcher *watcher, const char *name, const uint32_t *picture) {
    FILE *file = tgl_probe_open(name);
    fwrite(picture, 4, watcher->pixels, file);
    fclose(file);
}

void tgl_watcher_finish(struct tgl_watcher *base) {
    struct watcher *watcher = (struct watcher *)base;
    if (watcher->grab_every)
        save(watcher, "final.bgra", grab(watcher, MAX_GRABS));
    for (uint32_t i = 0; i < watcher->grabs; i++) {
        char name[32];
        snprintf(name, sizeof name, "%06" PRIu32 ".bgra", watcher->grabbed[i]);
        save(watcher, name, watcher->pictures + i * watcher->pixels);
    }
}
