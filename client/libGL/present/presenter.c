#include "client/libGL/present/presenter.h"

#include "client/libGL/present/feedback.h"
#include "client/libGL/present/frame_file.h"
#include "client/libGL/present/hud.h"
#include "client/libGL/present/notice.h"
#include "client/libGL/present/pacer.h"
#include "client/libGL/present/thread.h"
#include "client/libGL/present/x11_display.h"
#include "client/libGL/stream/session.h"
#include "common/clock.h"
#include "common/frames/decoder.h"

#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>

/* At exit, the wait for frames ends once none has been shown for this long. */
#define DRAIN_PATIENCE_NS (3 * TGL_NS_PER_S)
/* How long a window says that the server is back, unless the app's next frame shows that sooner. */
#define RECONNECTED_NOTICE_NS TGL_NS_PER_S

struct tgl_view {
    uint32_t surface;
    struct tgl_output *output;

    /* Under the presenter's lock. */
    struct tgl_pacer pacer;
    struct tgl_frame_order orders[TGL_MAX_FRAMES_IN_FLIGHT]; /* Of the frames in flight, by sequence number. */
    struct tgl_packet *first_packet, *last_packet;
    uint32_t most_width, most_height; /* No frame from the server may be larger. */
    uint64_t hurried;                 /* Frames up to this one are not held for their targets. */
    uint64_t swaps_shown, last_swap_ns;
    bool closing;
    struct tgl_hud *hud; /* NULL for none. */
    struct tgl_notice notice;
    enum tgl_notice_kind wanted_notice;
    uint64_t notice_due_ns; /* 0 if the wanted notice is new; else when it expires, or UINT64_MAX. */
    struct tgl_view *next;

    /* Presenter thread. */
    struct tgl_frame_decoder *decoder;
    struct tgl_picture canvas;
    struct tgl_damage damage;
    bool mid_frame;     /* The canvas holds only some parts of a frame, and must not be shown. */
    bool has_frame;     /* The canvas holds the oldest frame in flight, which waits to be shown. */
    uint64_t due_ns;    /* When that may be. */
    uint64_t queued_ns; /* How long it queued at the server. */
};

static struct presenter {
    pthread_mutex_t lock;
    pthread_cond_t work;     /* For the presenter's thread. */
    pthread_cond_t progress; /* For the app's: a frame was shown, or the session is lost. */
    struct tgl_view *views;
    bool started, lost;
} presenter = {
    .lock = PTHREAD_MUTEX_INITIALIZER, .work = PTHREAD_COND_INITIALIZER, .progress = PTHREAD_COND_INITIALIZER};

/* Returns false if the time came first. UINT64_MAX never comes. */
static bool wait_until(pthread_cond_t *condition, uint64_t until_ns) {
    if (until_ns == UINT64_MAX)
        return pthread_cond_wait(condition, &presenter.lock) == 0;
    const struct timespec until = tgl_timespec(until_ns);
    return pthread_cond_clockwait(condition, &presenter.lock, CLOCK_MONOTONIC, &until) != ETIMEDOUT;
}

static bool has_frames_in_flight(const struct tgl_view *view) {
    return view->pacer.shown < view->pacer.asked && !presenter.lost;
}

static struct tgl_frame_order oldest_order(const struct tgl_view *view) {
    assert(view->pacer.shown < view->pacer.asked);
    return view->orders[(view->pacer.shown + 1) % TGL_MAX_FRAMES_IN_FLIGHT];
}

void tgl_view_erase_overlays(struct tgl_view *view, const struct tgl_picture *picture) {
    pthread_mutex_lock(&presenter.lock);
    tgl_notice_erase(&view->notice, picture);
    if (view->hud && (view->pacer.shown || picture == &view->canvas))
        tgl_hud_erase(view->hud, picture);
    pthread_mutex_unlock(&presenter.lock);
}

static void show_with_overlays(struct tgl_view *view, struct tgl_damage *damage, enum tgl_update update) {
    view->output->exposed = false;
    const bool can_show = view->canvas.top && !view->output->gone;
    pthread_mutex_lock(&presenter.lock);
    if (view->wanted_notice == TGL_NOTICE_RECONNECTED && update != TGL_UPDATE_TOUCH_UP)
        view->wanted_notice = TGL_NOTICE_NONE;
    if (view->hud && can_show)
        tgl_hud_draw(view->hud, &view->canvas, damage);
    if (can_show)
        tgl_notice_draw(&view->notice, view->wanted_notice, &view->canvas, damage);
    pthread_mutex_unlock(&presenter.lock);
    if (!can_show)
        return;
    view->output->calls->show(view->output, &view->canvas, damage, update);
    tgl_view_erase_overlays(view, &view->canvas);
}

static void show(struct tgl_view *view, enum tgl_update update) {
    assert(!view->mid_frame);
    show_with_overlays(view, &view->damage, update);
}

/* The functions from here to run_presenter() are called with the lock, and let go of it while they work. */

static void show_frame(struct tgl_view *view) {
    const struct tgl_frame_order order = oldest_order(view);
    const uint64_t sequence = view->pacer.shown + 1;
    pthread_mutex_unlock(&presenter.lock);
    const struct tgl_rectangle copied = order.copied;
    if (copied.x + copied.width <= view->canvas.width && copied.y + copied.height <= view->canvas.height)
        tgl_damage_add(&view->damage, copied);
    show(view, order.update);
    const uint64_t shown_ns = tgl_now_ns();
    tgl_frame_file_save(&view->canvas, view->output->shows_alpha, view->surface, sequence);
    view->has_frame = false;

    struct tgl_stats *stats = tgl_session_stats();
    const uint64_t now_ns = tgl_now_ns(), round_trip_ns = tgl_session_round_trip_ns();
    pthread_mutex_lock(&presenter.lock);
    if (order.update == TGL_UPDATE_SWAP) {
        view->swaps_shown++;
        view->last_swap_ns = shown_ns;
    }
    if (!view->output->gone) {
        stats->frames_presented += order.update == TGL_UPDATE_SWAP;
        atomic_compare_exchange_strong(&stats->first_frame_ns, &(uint64_t){0}, now_ns);
        stats->last_frame_ns = now_ns;
    }
    const uint64_t lag_ns = tgl_pacer_show(&view->pacer, now_ns, round_trip_ns, view->queued_ns);
    if (view->hud)
        tgl_hud_count_frame(view->hud, lag_ns, now_ns);
    pthread_cond_broadcast(&presenter.progress);
}

/* As GLX_OML_sync_control has it, the refresh is chosen when the frame is complete, and takes at most one swap. */
static uint64_t choose_due_time(const struct tgl_view *view) {
    const struct tgl_refresh_target target = oldest_order(view).target;
    const struct tgl_refresh refresh = view->output->refresh;
    if (!tgl_refresh_target_is_set(target))
        return 0;
    const uint64_t chosen = tgl_refresh_choose(target, tgl_refresh_count_at(refresh, tgl_now_ns()));
    return tgl_refresh_start_ns(refresh, TGL_MAX(chosen, tgl_refresh_count_at(refresh, view->last_swap_ns) + 1));
}

/* Returns what is wrong with the part, or NULL. Sequence number 0 is for a part that makes tiles exact. */
static const char *check_part(const struct tgl_view *view, const Tgl__FramePart *part) {
    if (part->sequence && (part->sequence != view->pacer.shown + 1 || !has_frames_in_flight(view)))
        return "it was not asked for";
    if (!part->width || !part->height || part->width > view->most_width || part->height > view->most_height)
        return "its size is not that of its surface";
    return NULL;
}

static const char *paint(struct tgl_view *view, const struct tgl_packet *packet) {
    const Tgl__FramePart *part = packet->message->frames->part;
    if (!view->mid_frame && (part->width != view->canvas.width || part->height != view->canvas.height)) {
        memset(&view->damage, 0, sizeof view->damage);
        view->canvas = (struct tgl_picture){0};
        if (!view->output->calls->make_canvas(view->output, part->width, part->height, &view->canvas))
            return "there is no memory for it";
    }
    const char *error =
        tgl_frame_decode(view->decoder, part, packet->payload, packet->payload_size, &view->canvas, &view->damage);
    view->mid_frame = error || !part->last;
    view->has_frame = !view->mid_frame && part->sequence;
    view->queued_ns = part->queued_us * UINT64_C(1000);
    if (!view->mid_frame && !part->sequence)
        show(view, TGL_UPDATE_TOUCH_UP);
    return error;
}

static void take_packet(struct tgl_view *view) {
    struct tgl_packet *packet = view->first_packet;
    view->first_packet = packet->next;
    const Tgl__FramePart *part = packet->message->frames->part;
    const bool wanted = !presenter.lost;
    const char *error = wanted ? check_part(view, part) : NULL;
    if (view->hud)
        tgl_hud_count_part(view->hud, packet->payload_size, packet->payload_size ? part->quality : 0);
    pthread_mutex_unlock(&presenter.lock);
    if (wanted && !error)
        error = paint(view, packet);
    if (error) {
        tgl_session_fail("cannot show a frame from the server: %s", error);
        tgl_present_session_lost();
    }
    tgl_packet_free(packet);
    pthread_mutex_lock(&presenter.lock);
    if (view->has_frame)
        view->due_ns = choose_due_time(view);
}

static struct tgl_view **place_of(const struct tgl_view *view) {
    struct tgl_view **place = &presenter.views;
    while (*place != view)
        place = &(*place)->next;
    return place;
}

static void free_view(struct tgl_view *view) {
    *place_of(view) = view->next;
    pthread_mutex_unlock(&presenter.lock);
    view->output->calls->close(view->output);
    tgl_frame_decoder_free(view->decoder);
    free(view->hud);
    free(view->notice.covered);
    free(view);
    pthread_mutex_lock(&presenter.lock);
}

/* A connection often breaks in the middle of a frame. The tiles that have come then stay in the view's damage until the
 * rest is there, and only the notice and what was exposed are shown. */
static void repaint(struct tgl_view *view) {
    struct tgl_damage damage = {0};
    pthread_mutex_unlock(&presenter.lock);
    show_with_overlays(view, view->mid_frame ? &damage : &view->damage, TGL_UPDATE_TOUCH_UP);
    tgl_damage_move(&view->damage, &damage, view->canvas.height); /* What the display did not take. */
    pthread_mutex_lock(&presenter.lock);
}

static void change_notice(struct tgl_view *view) {
    const bool has_expired = view->notice_due_ns != 0;
    if (has_expired)
        view->wanted_notice = TGL_NOTICE_NONE;
    view->notice_due_ns =
        view->wanted_notice == TGL_NOTICE_RECONNECTED ? tgl_now_ns() + RECONNECTED_NOTICE_NS : UINT64_MAX;
    repaint(view);
}

/* When the view next needs the presenter: 0 for now, and UINT64_MAX for not until something happens. */
static uint64_t next_work_ns(const struct tgl_view *view) {
    if (view->has_frame)
        return view->pacer.shown < view->hurried || presenter.lost || view->output->gone ? 0 : view->due_ns;
    const bool is_finished = view->closing && !has_frames_in_flight(view);
    const bool may_repaint = !view->mid_frame || view->wanted_notice == TGL_NOTICE_RECONNECTING;
    return view->first_packet || is_finished || (view->output->exposed && may_repaint) ? 0 : view->notice_due_ns;
}

static void tend(struct tgl_view *view) {
    /* It goes to the end of the list, so that a busy view cannot starve the others. */
    *place_of(view) = view->next;
    *place_of(NULL) = view;
    view->next = NULL;
    if (view->has_frame) {
        show_frame(view);
    } else if (view->first_packet) {
        take_packet(view);
    } else if (view->notice_due_ns <= tgl_now_ns()) {
        change_notice(view);
    } else if (view->closing && !has_frames_in_flight(view)) {
        free_view(view);
    } else {
        repaint(view);
    }
}

static void *run_presenter(TGL_UNUSED void *unused) {
    pthread_mutex_lock(&presenter.lock);
    for (;;) {
        const uint64_t now_ns = tgl_now_ns();
        uint64_t earliest_ns = UINT64_MAX;
        struct tgl_view *view = presenter.views;
        for (uint64_t work_ns; view && (work_ns = next_work_ns(view)) > now_ns; view = view->next)
            earliest_ns = TGL_MIN(earliest_ns, work_ns);
        if (view)
            tend(view);
        else
            wait_until(&presenter.work, earliest_ns);
    }
    return NULL;
}

static void wake_presenter(void) {
    pthread_mutex_lock(&presenter.lock);
    pthread_cond_signal(&presenter.work);
    pthread_mutex_unlock(&presenter.lock);
}

struct tgl_view *tgl_view_open(uint32_t surface, struct tgl_output *output) {
    struct tgl_view *view = TGL_NEW(struct tgl_view);
    view->surface = surface;
    view->output = output;
    view->decoder = tgl_frame_decoder_new();
    view->notice_due_ns = UINT64_MAX;
    output->on_exposed = wake_presenter;
    const char *hud = getenv("TELEGL_HUD");
    if (hud && strcmp(hud, "1") == 0 && output->is_window)
        view->hud = TGL_NEW(struct tgl_hud);
    pthread_mutex_lock(&presenter.lock);
    view->next = presenter.views;
    presenter.views = view;
    if (!presenter.started)
        tgl_thread_start("telegl-present", run_presenter, NULL);
    presenter.started = true;
    pthread_mutex_unlock(&presenter.lock);
    return view;
}

/* Called with the lock. */
static void hurry_up(struct tgl_view *view) {
    view->hurried = view->pacer.asked;
    pthread_cond_signal(&presenter.work);
}

/* Called with the lock. A window that the app has given up, or a pixmap, is no place for a notice. */
static void set_notice(struct tgl_view *view, enum tgl_notice_kind kind) {
    kind = view->output->is_window && !view->closing ? kind : TGL_NOTICE_NONE;
    if (kind == view->wanted_notice)
        return;
    view->wanted_notice = kind;
    view->notice_due_ns = 0;
    pthread_cond_signal(&presenter.work);
}

void tgl_view_close(struct tgl_view *view) {
    pthread_mutex_lock(&presenter.lock);
    view->closing = true;
    set_notice(view, TGL_NOTICE_NONE);
    hurry_up(view);
    pthread_mutex_unlock(&presenter.lock);
}

uint64_t tgl_view_expect(struct tgl_view *view, uint32_t width, uint32_t height, const struct tgl_frame_order *order) {
    pthread_mutex_lock(&presenter.lock);
    assert(!view->closing);
    while (view->pacer.asked - view->pacer.shown >= TGL_MAX_FRAMES_IN_FLIGHT && !presenter.lost)
        pthread_cond_wait(&presenter.progress, &presenter.lock);
    view->most_width = TGL_MAX(view->most_width, width);
    view->most_height = TGL_MAX(view->most_height, height);
    const uint64_t sequence = tgl_pacer_ask(&view->pacer, tgl_now_ns());
    view->orders[sequence % TGL_MAX_FRAMES_IN_FLIGHT] = *order;
    pthread_mutex_unlock(&presenter.lock);
    return sequence;
}

void tgl_view_await_room(struct tgl_view *view) {
    pthread_mutex_lock(&presenter.lock);
    for (uint64_t start_ns; (start_ns = tgl_pacer_next_start(&view->pacer)) > tgl_now_ns() && !presenter.lost;)
        wait_until(&presenter.progress, start_ns);
    pthread_mutex_unlock(&presenter.lock);
}

void tgl_view_await_period(struct tgl_view *view, uint64_t period_ns) {
    pthread_mutex_lock(&presenter.lock);
    const uint64_t start_ns = period_ns ? tgl_pacer_next_refresh(&view->pacer, tgl_now_ns(), period_ns) : tgl_now_ns();
    tgl_pacer_start(&view->pacer, start_ns);
    pthread_mutex_unlock(&presenter.lock);
    if (period_ns)
        tgl_sleep_until(start_ns);
}

void tgl_view_wait_shown(struct tgl_view *view, bool hurry) {
    pthread_mutex_lock(&presenter.lock);
    if (hurry)
        hurry_up(view);
    for (uint64_t asked = view->pacer.asked; view->pacer.shown < asked && !presenter.lost;)
        pthread_cond_wait(&presenter.progress, &presenter.lock);
    pthread_mutex_unlock(&presenter.lock);
}

uint64_t tgl_view_await_swaps(struct tgl_view *view, uint64_t count, uint64_t *shown_ns) {
    pthread_mutex_lock(&presenter.lock);
    /* Nothing signals the end of a window, so it is looked for now and then. */
    while (view->swaps_shown < count && !presenter.lost && !view->output->gone)
        wait_until(&presenter.progress, tgl_now_ns() + TGL_NS_PER_S);
    count = view->swaps_shown;
    *shown_ns = view->last_swap_ns;
    pthread_mutex_unlock(&presenter.lock);
    return count;
}

void tgl_present_deliver(struct tgl_packet *packet) {
    const Tgl__FrameMessage *frames = packet->message->frames;
    const bool is_part = frames->body_case == TGL__FRAME_MESSAGE__BODY_PART;
    if (is_part && frames->part->wants_receipt)
        tgl_feedback_send_receipt();
    pthread_mutex_lock(&presenter.lock);
    const bool is_expected = is_part && presenter.started;
    /* A refinement may still come for a view that has been closed. */
    struct tgl_view *view = is_expected ? presenter.views : NULL;
    while (view && view->surface != frames->part->surface)
        view = view->next;
    if (view) {
        packet->next = NULL;
        *(view->first_packet ? &view->last_packet->next : &view->first_packet) = packet;
        view->last_packet = packet;
    }
    pthread_mutex_unlock(&presenter.lock);
    if (view)
        pthread_cond_signal(&presenter.work);
    else
        tgl_packet_free(packet);
    if (!is_expected)
        tgl_session_fail("the server sent a message about frames that was not expected");
}

void tgl_present_show_outage(bool is_down) {
    pthread_mutex_lock(&presenter.lock);
    for (struct tgl_view *view = presenter.views; view; view = view->next)
        set_notice(view, is_down ? TGL_NOTICE_RECONNECTING : TGL_NOTICE_RECONNECTED);
    pthread_mutex_unlock(&presenter.lock);
}

void tgl_present_session_lost(void) {
    pthread_mutex_lock(&presenter.lock);
    for (struct tgl_view *view = presenter.views; view; view = view->next)
        set_notice(view, TGL_NOTICE_NONE);
    presenter.lost = true;
    pthread_cond_broadcast(&presenter.progress);
    pthread_cond_signal(&presenter.work);
    pthread_mutex_unlock(&presenter.lock);
}

static bool any_hurried_frames(void) {
    for (const struct tgl_view *view = presenter.views; view; view = view->next)
        if (view->pacer.shown < view->hurried && !view->output->gone)
            return !presenter.lost;
    return false;
}

void tgl_present_finish_unbound(void) {
    pthread_mutex_lock(&presenter.lock);
    for (struct tgl_view *view = presenter.views; view; view = view->next)
        if (!view->output->bindings)
            hurry_up(view);
    while (any_hurried_frames())
        pthread_cond_wait(&presenter.progress, &presenter.lock);
    pthread_mutex_unlock(&presenter.lock);
}

/* Other threads of the app may go on swapping, so only the frames asked for so far are awaited. */
void tgl_present_drain(void) {
    pthread_mutex_lock(&presenter.lock);
    for (struct tgl_view *view = presenter.views; view; view = view->next)
        hurry_up(view);
    while (any_hurried_frames() && wait_until(&presenter.progress, tgl_now_ns() + DRAIN_PATIENCE_NS))
        continue;
    pthread_mutex_unlock(&presenter.lock);
}

void tgl_present_forget(void) {
    presenter = (struct presenter){
        .lock = PTHREAD_MUTEX_INITIALIZER, .work = PTHREAD_COND_INITIALIZER, .progress = PTHREAD_COND_INITIALIZER};
    tgl_x11_displays_forget();
}
