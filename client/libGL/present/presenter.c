#include "client/libGL/present/presenter.h"

#include "client/libGL/present/feedback.h"
#include "client/libGL/present/frame_file.h"
#include "client/libGL/present/hud.h"
#include "client/libGL/present/pacer.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/present/x11_display.h"
#include "client/libGL/stream/session.h"
#include "common/clock.h"
#include "common/frames/decoder.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

/* At exit, the wait for frames ends once none has been shown for this long. */
#define DRAIN_PATIENCE_NS (3 * TGL_NS_PER_S)

struct tgl_view {
    uint32_t surface;
    struct tgl_output *output;

    /* Under the presenter's lock. */
    struct tgl_pacer pacer;
    uint64_t swaps; /* A bit for each frame in flight, by its sequence number. */
    uint32_t most_width, most_height;
    bool closing;
    struct tgl_hud *hud; /* NULL for none. */
    struct tgl_view *next;

    /* Presenter thread. */
    struct tgl_picture canvas;
    struct tgl_damage damage;
    bool mid_frame;
};

static struct presenter {
    pthread_mutex_t lock;
    pthread_cond_t work, progress;
    struct tgl_packet *first_packet, *last_packet;
    struct tgl_view *views;
    bool started, lost;
} presenter = {
    .lock = PTHREAD_MUTEX_INITIALIZER, .work = PTHREAD_COND_INITIALIZER, .progress = PTHREAD_COND_INITIALIZER};

pthread_t tgl_thread_start(const char *name, void *(*run)(void *), void *argument) {
    sigset_t all, before;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error) {
        tgl_say("cannot start a thread: %s", strerror(error));
        abort();
    }
    pthread_setname_np(thread, name);
    return thread;
}

static bool has_frames_in_flight(const struct tgl_view *view) {
    return view->pacer.shown < view->pacer.asked && !presenter.lost;
}

void tgl_view_erase_hud(struct tgl_view *view, const struct tgl_picture *picture) {
    if (!view->hud)
        return;
    pthread_mutex_lock(&presenter.lock);
    if (view->pacer.shown || picture == &view->canvas)
        tgl_hud_erase(view->hud, picture);
    pthread_mutex_unlock(&presenter.lock);
}

static void show(struct tgl_view *view) {
    if (atomic_exchange(&view->output->exposed, false))
        tgl_damage_add(&view->damage, (struct tgl_rectangle){0, 0, view->canvas.width, view->canvas.height});
    if (!view->canvas.top || view->output->gone)
        return;
    if (view->hud) {
        pthread_mutex_lock(&presenter.lock);
        tgl_hud_draw(view->hud, &view->canvas, &view->damage);
        pthread_mutex_unlock(&presenter.lock);
    }
    view->output->calls->show(view->output, &view->canvas, &view->damage);
    tgl_view_erase_hud(view, &view->canvas);
}

static void count_frame(struct tgl_view *view, uint64_t sequence) {
    struct tgl_stats *stats = tgl_session_stats();
    uint64_t now = tgl_now_ns(), round_trip_ns = tgl_session_round_trip_ns();
    pthread_mutex_lock(&presenter.lock);
    if (!view->output->gone) {
        stats->frames_presented += view->swaps >> sequence % TGL_MAX_FRAMES_IN_FLIGHT & 1;
        atomic_compare_exchange_strong(&stats->first_frame_ns, &(uint64_t){0}, now);
        stats->last_frame_ns = now;
    }
    uint64_t lag_ns = tgl_pacer_show(&view->pacer, now, round_trip_ns);
    if (view->hud)
        tgl_hud_count_frame(view->hud, lag_ns, now);
    pthread_mutex_unlock(&presenter.lock);
    pthread_cond_broadcast(&presenter.progress);
}

static const char *paint(struct tgl_view *view, struct tgl_frame_decoder *decoder, const struct tgl_packet *packet) {
    const Tgl__FramePart *part = packet->message->frames->part;
    if (!view->mid_frame && (part->width != view->canvas.width || part->height != view->canvas.height)) {
        memset(&view->damage, 0, sizeof view->damage);
        view->canvas = (struct tgl_picture){0};
        if (!view->output->calls->make_canvas(view->output, part->width, part->height, &view->canvas))
            return "there is no memory for it";
    }
    const char *error =
        tgl_frame_decode(decoder, part, packet->payload, packet->payload_size, &view->canvas, &view->damage);
    view->mid_frame = !part->last;
    if (error || view->mid_frame)
        return error;
    show(view);
    if (part->sequence) {
        tgl_frame_file_save(&view->canvas, view->output->shows_alpha, view->surface, part->sequence);
        count_frame(view, part->sequence);
    }
    return NULL;
}

/* Called with the lock, which it lets go of meanwhile. */
static void take_packet(struct tgl_frame_decoder *decoder) {
    struct tgl_packet *packet = presenter.first_packet;
    presenter.first_packet = packet->next;
    const Tgl__FramePart *part = packet->message->frames->part;
    struct tgl_view *view = presenter.lost ? NULL : presenter.views;
    while (view && view->surface != part->surface)
        view = view->next;
    const char *error = NULL;
    if (view && part->sequence && (part->sequence != view->pacer.shown + 1 || !has_frames_in_flight(view)))
        error = "it was not asked for";
    else if (view &&
             (!part->width || !part->height || part->width > view->most_width || part->height > view->most_height))
        error = "its size is not that of its surface";
    if (view && view->hud)
        tgl_hud_count_part(view->hud, packet->payload_size, packet->payload_size ? part->quality : 0);
    pthread_mutex_unlock(&presenter.lock);
    if (view && !error)
        error = paint(view, decoder, packet);
    if (error) {
        tgl_session_fail("cannot show a frame from the server: %s", error);
        tgl_present_session_lost();
    }
    tgl_packet_free(packet);
    pthread_mutex_lock(&presenter.lock);
}

/* Called with the lock, which it lets go of meanwhile. Closes or repaints one view; false if none needs it. */
static bool tend_views(void) {
    for (struct tgl_view **place = &presenter.views, *view; (view = *place); place = &view->next) {
        bool finished = view->closing && !has_frames_in_flight(view);
        if (!finished && (!view->output->exposed || view->mid_frame))
            continue;
        if (finished)
            *place = view->next;
        pthread_mutex_unlock(&presenter.lock);
        if (finished) {
            view->output->calls->close(view->output);
            free(view->hud);
            free(view);
        } else {
            show(view);
        }
        pthread_mutex_lock(&presenter.lock);
        return true;
    }
    return false;
}

static void *run_presenter(TGL_UNUSED void *unused) {
    struct tgl_frame_decoder *decoder = tgl_frame_decoder_new();
    pthread_mutex_lock(&presenter.lock);
    for (;;) {
        bool tended = tend_views();
        if (presenter.first_packet)
            take_packet(decoder);
        else if (!tended)
            pthread_cond_wait(&presenter.work, &presenter.lock);
    }
    return NULL;
}

void tgl_presenter_wake(void) {
    pthread_mutex_lock(&presenter.lock);
    pthread_cond_signal(&presenter.work);
    pthread_mutex_unlock(&presenter.lock);
}

struct tgl_view *tgl_view_open(uint32_t surface, struct tgl_output *output) {
    struct tgl_view *view = TGL_NEW(struct tgl_view);
    view->surface = surface;
    view->output = output;
    const char *hud = getenv("TELEGL_HUD");
    if (hud && strcmp(hud, "1") == 0 && output->is_window)
        view->hud = TGL_NEW(struct tgl_hud);
    pthread_mutex_lock(&presenter.lock);
    view->next = presenter.views;
    presenter.views = view;
    if (!presenter.started)
        pthread_detach(tgl_thread_start("telegl-present", run_presenter, NULL));
    presenter.started = true;
    pthread_mutex_unlock(&presenter.lock);
    return view;
}

void tgl_view_close(struct tgl_view *view) {
    pthread_mutex_lock(&presenter.lock);
    view->closing = true;
    pthread_cond_signal(&presenter.work);
    pthread_mutex_unlock(&presenter.lock);
}

uint64_t tgl_view_expect(struct tgl_view *view, uint32_t width, uint32_t height, bool is_swap) {
    pthread_mutex_lock(&presenter.lock);
    while (view->pacer.asked - view->pacer.shown >= TGL_MAX_FRAMES_IN_FLIGHT && !presenter.lost)
        pthread_cond_wait(&presenter.progress, &presenter.lock);
    view->most_width = TGL_MAX(view->most_width, width);
    view->most_height = TGL_MAX(view->most_height, height);
    uint64_t sequence = tgl_pacer_ask(&view->pacer, tgl_now_ns()), bit = UINT64_C(1)
                                                                         << sequence % TGL_MAX_FRAMES_IN_FLIGHT;
    view->swaps = is_swap ? view->swaps | bit : view->swaps & ~bit;
    pthread_mutex_unlock(&presenter.lock);
    return sequence;
}

void tgl_view_pace(struct tgl_view *view, uint64_t period_ns) {
    pthread_mutex_lock(&presenter.lock);
    for (uint64_t start_ns; (start_ns = tgl_pacer_next_start(&view->pacer)) > tgl_now_ns() && !presenter.lost;) {
        struct timespec start = tgl_timespec(start_ns);
        pthread_cond_clockwait(&presenter.progress, &presenter.lock, CLOCK_MONOTONIC, &start);
    }
    uint64_t start_ns = period_ns ? tgl_pacer_next_refresh(&view->pacer, tgl_now_ns(), period_ns) : tgl_now_ns();
    tgl_pacer_start(&view->pacer, start_ns);
    struct timespec until = tgl_timespec(start_ns);
    pthread_mutex_unlock(&presenter.lock);
    while (period_ns && clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
        continue;
}

void tgl_view_wait_shown(struct tgl_view *view) {
    pthread_mutex_lock(&presenter.lock);
    for (uint64_t asked = view->pacer.asked; view->pacer.shown < asked && !presenter.lost;)
        pthread_cond_wait(&presenter.progress, &presenter.lock);
    pthread_mutex_unlock(&presenter.lock);
}

void tgl_present_deliver(struct tgl_packet *packet) {
    bool is_part = packet->message->frames->body_case == TGL__FRAME_MESSAGE__BODY_PART;
    if (is_part && packet->message->frames->part->wants_receipt)
        tgl_feedback_send_receipt();
    pthread_mutex_lock(&presenter.lock);
    bool wanted = is_part && presenter.started;
    if (wanted) {
        packet->next = NULL;
        *(presenter.first_packet ? &presenter.last_packet->next : &presenter.first_packet) = packet;
        presenter.last_packet = packet;
    }
    pthread_mutex_unlock(&presenter.lock);
    if (wanted) {
        pthread_cond_signal(&presenter.work);
    } else {
        tgl_packet_free(packet);
        tgl_session_fail("the server sent a message about frames that was not expected");
    }
}

void tgl_present_session_lost(void) {
    pthread_mutex_lock(&presenter.lock);
    presenter.lost = true;
    pthread_cond_broadcast(&presenter.progress);
    pthread_cond_signal(&presenter.work);
    pthread_mutex_unlock(&presenter.lock);
}

static bool any_frames_in_flight(void) {
    for (const struct tgl_view *view = presenter.views; view; view = view->next)
        if (has_frames_in_flight(view) && !view->output->gone)
            return true;
    return false;
}

void tgl_present_drain(void) {
    /* Other threads of the app may go on swapping, so the number of frames is bounded too. */
    pthread_mutex_lock(&presenter.lock);
    for (int frames = 0; frames < TGL_MAX_FRAMES_IN_FLIGHT && any_frames_in_flight(); frames++) {
        struct timespec until = tgl_timespec(tgl_now_ns() + DRAIN_PATIENCE_NS);
        if (pthread_cond_clockwait(&presenter.progress, &presenter.lock, CLOCK_MONOTONIC, &until) == ETIMEDOUT)
            break;
    }
    pthread_mutex_unlock(&presenter.lock);
}

void tgl_present_forget(void) {
    presenter = (struct presenter){
        .lock = PTHREAD_MUTEX_INITIALIZER, .work = PTHREAD_COND_INITIALIZER, .progress = PTHREAD_COND_INITIALIZER};
    tgl_x11_displays_forget();
}
