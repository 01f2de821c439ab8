#include "client/libGL/present/x11_display.h"

#include "client/libGL/present/presenter.h"
#include "common/util.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>
#include <xcb/randr.h>
#include <xcb/shm.h>

static pthread_mutex_t displays_lock = PTHREAD_MUTEX_INITIALIZER;
static struct tgl_x11_display *displays;

static void apply_event(struct tgl_x11_watch *watch, const xcb_generic_event_t *event) {
    const xcb_configure_notify_event_t *configure = (const void *)event;
    const xcb_expose_event_t *expose = (const void *)event;
    const xcb_generic_error_t *error = (const void *)event;
    /* Events that a window manager made up have the top bit set, and match none of these. */
    switch (event->response_type) {
    case 0:
        if (error->error_code == XCB_DRAWABLE && error->resource_id == watch->drawable)
            watch->output->gone = true;
        break;
    case XCB_CONFIGURE_NOTIFY:
        if (configure->window == watch->drawable) {
            watch->width = configure->width;
            watch->height = configure->height;
        }
        break;
    case XCB_DESTROY_NOTIFY:
        if (((const xcb_destroy_notify_event_t *)event)->window == watch->drawable)
            watch->output->gone = true;
        break;
    case XCB_EXPOSE:
        if (expose->window == watch->drawable && watch->on_screen && !expose->count) {
            watch->output->exposed = true;
            tgl_presenter_wake();
        }
        break;
    default: break;
    }
}

static void *take_events(void *user) {
    struct tgl_x11_display *display = user;
    for (bool running = true; running;) {
        xcb_generic_event_t *event = xcb_wait_for_event(display->connection);
        pthread_mutex_lock(&display->lock);
        for (struct tgl_x11_watch *watch = display->watches; watch; watch = watch->next) {
            if (event)
                apply_event(watch, event);
            else
                watch->output->gone = true;
        }
        running = event != NULL;
        if (!event || event->response_type == XCB_PROPERTY_NOTIFY) {
            display->marks_seen++;
            pthread_cond_broadcast(&display->caught_up);
        }
        pthread_mutex_unlock(&display->lock);
        free(event);
    }
    return NULL;
}

void tgl_x11_display_catch_up(struct tgl_x11_display *display) {
    pthread_mutex_lock(&display->lock);
    uint32_t mark = ++display->marks_sent;
    xcb_change_property(display->connection, XCB_PROP_MODE_REPLACE, display->mailbox, XCB_ATOM_WM_NAME, XCB_ATOM_STRING,
                        8, 0, "");
    xcb_flush(display->connection);
    while ((int32_t)(display->marks_seen - mark) < 0 && !xcb_connection_has_error(display->connection))
        pthread_cond_wait(&display->caught_up, &display->lock);
    pthread_mutex_unlock(&display->lock);
}

static bool can_pass_memory(xcb_connection_t *connection) {
    struct sockaddr_storage address = {0};
    const xcb_query_extension_reply_t *extension = xcb_get_extension_data(connection, &xcb_shm_id);
    if (!extension || !extension->present ||
        getsockname(xcb_get_file_descriptor(connection), (struct sockaddr *)&address, &(socklen_t){sizeof address}) ||
        address.ss_family != AF_UNIX)
        return false;
    xcb_shm_query_version_reply_t *version =
        xcb_shm_query_version_reply(connection, xcb_shm_query_version(connection), NULL);
    bool recent = version && (version->major_version > 1 || version->minor_version >= 2);
    free(version);
    return recent;
}

/* The highest rate among the screen's lit outputs, or 0. */
static uint32_t ask_refresh_rate(xcb_connection_t *connection, xcb_window_t root) {
    const xcb_query_extension_reply_t *extension = xcb_get_extension_data(connection, &xcb_randr_id);
    if (!extension || !extension->present)
        return 0;
    xcb_discard_reply(connection, xcb_randr_query_version(connection, 1, 3).sequence);
    xcb_randr_get_screen_resources_current_reply_t *screen = xcb_randr_get_screen_resources_current_reply(
        connection, xcb_randr_get_screen_resources_current(connection, root), NULL);
    uint32_t rate = 0;
    for (int i = 0; screen && i < screen->num_crtcs; i++) {
        xcb_randr_crtc_t id = xcb_randr_get_screen_resources_current_crtcs(screen)[i];
        xcb_randr_get_crtc_info_reply_t *crtc = xcb_randr_get_crtc_info_reply(
            connection, xcb_randr_get_crtc_info(connection, id, screen->config_timestamp), NULL);
        const xcb_randr_mode_info_t *modes = xcb_randr_get_screen_resources_current_modes(screen);
        for (int m = 0; crtc && m < screen->num_modes; m++) {
            uint32_t dots = (uint32_t)modes[m].htotal * modes[m].vtotal;
            if (modes[m].id == crtc->mode && dots)
                rate = TGL_MAX(rate, (uint32_t)(((uint64_t)modes[m].dot_clock + dots / 2) / dots));
        }
        free(crtc);
    }
    free(screen);
    return rate;
}

static struct tgl_x11_display *connect_display(const char *name) {
    xcb_connection_t *connection = xcb_connect(*name ? name : NULL, NULL);
    if (xcb_connection_has_error(connection)) {
        xcb_disconnect(connection);
        return NULL;
    }
    xcb_prefetch_extension_data(connection, &xcb_shm_id);
    xcb_prefetch_extension_data(connection, &xcb_randr_id);
    xcb_window_t root = xcb_setup_roots_iterator(xcb_get_setup(connection)).data->root;
    struct tgl_x11_display *display = TGL_NEW(struct tgl_x11_display);
    display->connection = connection;
    display->name = tgl_checked(strdup(name));
    display->passes_memory = can_pass_memory(connection);
    display->refresh_hz = ask_refresh_rate(connection, root);
    display->mailbox = xcb_generate_id(connection);
    xcb_create_window(connection, 0, display->mailbox, root, 0, 0, 1, 1, 0, XCB_WINDOW_CLASS_INPUT_ONLY,
                      XCB_COPY_FROM_PARENT, XCB_CW_OVERRIDE_REDIRECT | XCB_CW_EVENT_MASK,
                      (uint32_t[]){1, XCB_EVENT_MASK_PROPERTY_CHANGE});
    pthread_mutex_init(&display->lock, NULL);
    pthread_cond_init(&display->caught_up, NULL);
    display->thread = tgl_thread_start("telegl-x11", take_events, display);
    display->next = displays;
    displays = display;
    return display;
}

struct tgl_x11_display *tgl_x11_display_hold(const char *name) {
    name = name ? name : "";
    pthread_mutex_lock(&displays_lock);
    struct tgl_x11_display *display = displays;
    while (display && (strcmp(display->name, name) != 0 || xcb_connection_has_error(display->connection)))
        display = display->next;
    if (!display)
        display = connect_display(name);
    if (display)
        display->holds++;
    pthread_mutex_unlock(&displays_lock);
    return display;
}

void tgl_x11_display_release(struct tgl_x11_display *display) {
    pthread_mutex_lock(&displays_lock);
    bool last = --display->holds == 0;
    if (last) {
        struct tgl_x11_display **place = &displays;
        while (*place != display)
            place = &(*place)->next;
        *place = display->next;
    }
    pthread_mutex_unlock(&displays_lock);
    if (!last)
        return;
    shutdown(xcb_get_file_descriptor(display->connection), SHUT_RD);
    pthread_join(display->thread, NULL);
    xcb_disconnect(display->connection);
    free(display->name);
    free(display);
}

bool tgl_x11_display_watch(struct tgl_x11_display *display, struct tgl_x11_watch *watch) {
    xcb_connection_t *connection = display->connection;
    /* The lock holds events back until the size is in, so the last word is always theirs. */
    pthread_mutex_lock(&display->lock);
    if (watch->output->is_window)
        xcb_change_window_attributes(connection, watch->drawable, XCB_CW_EVENT_MASK,
                                     &(uint32_t){XCB_EVENT_MASK_EXPOSURE | XCB_EVENT_MASK_STRUCTURE_NOTIFY});
    xcb_get_geometry_reply_t *geometry =
        xcb_get_geometry_reply(connection, xcb_get_geometry(connection, watch->drawable), NULL);
    bool exists = geometry != NULL;
    if (exists) {
        watch->width = geometry->width;
        watch->height = geometry->height;
        watch->next = display->watches;
        display->watches = watch;
    }
    pthread_mutex_unlock(&display->lock);
    free(geometry);
    return exists;
}

void tgl_x11_display_unwatch(struct tgl_x11_display *display, struct tgl_x11_watch *watch) {
    pthread_mutex_lock(&display->lock);
    struct tgl_x11_watch **place = &display->watches;
    while (*place != watch)
        place = &(*place)->next;
    *place = watch->next;
    pthread_mutex_unlock(&display->lock);
}

bool tgl_x11_display_claim(struct tgl_x11_display *display, struct tgl_x11_watch *watch) {
    pthread_mutex_lock(&display->lock);
    bool was_on_screen = watch->on_screen;
    for (struct tgl_x11_watch *other = display->watches; other; other = other->next)
        if (other->drawable == watch->drawable)
            other->on_screen = other == watch;
    pthread_mutex_unlock(&display->lock);
    return was_on_screen;
}

void tgl_x11_displays_forget(void) {
    for (struct tgl_x11_display *display = displays; display; display = display->next)
        close(xcb_get_file_descriptor(display->connection));
    displays = NULL;
    pthread_mutex_init(&displays_lock, NULL);
}
