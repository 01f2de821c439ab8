/* GLX_OML_sync_control. Its three counters are the UST, which is CLOCK_MONOTONIC in microseconds as in Mesa; the MSC,
 * which counts refreshes (see present/refresh.h); and the SBC, which counts the swaps that the display has.
 *
 * As in Mesa, a bad argument is told by the result alone, and only a swap needs a current context. */
#include "client/libGL/context/context.h"
#include "client/libGL/glx/drawable.h"
#include "client/libGL/present/surface.h"
#include "common/clock.h"

enum { NS_PER_US = 1000 };

/* A window gets its surface only when a context is first made current on it, and has the same rate before. */
static struct tgl_refresh refresh_of(Display *display, const struct tgl_glx_drawable *drawable) {
    if (drawable->surface)
        return tgl_surface_refresh(drawable->surface);
    return drawable->type == GLX_WINDOW_BIT ? tgl_x11_refresh(XGetXCBConnection(display), drawable->native)
                                            : tgl_refresh_of_mode(0, 0);
}

static bool read_target(struct tgl_refresh_target *target, int64_t count, int64_t divisor, int64_t remainder) {
    *target = (struct tgl_refresh_target){(uint64_t)count, (uint64_t)divisor, (uint64_t)remainder};
    return count >= 0 && divisor >= 0 && remainder >= 0 && (!divisor || remainder < divisor);
}

/* Gives the refresh in which that time lies. */
static Bool answer(struct tgl_refresh refresh, uint64_t time_ns, uint64_t swaps, int64_t *ust, int64_t *msc,
                   int64_t *sbc) {
    const uint64_t count = tgl_refresh_count_at(refresh, time_ns);
    *ust = (int64_t)(tgl_refresh_start_ns(refresh, count) / NS_PER_US);
    *msc = (int64_t)count;
    *sbc = (int64_t)swaps;
    return True;
}

Bool glXWaitForMscOML(Display *dpy, GLXDrawable drawable, int64_t target_msc, int64_t divisor, int64_t remainder,
                      int64_t *ust, int64_t *msc, int64_t *sbc) {
    TGL_HELD struct tgl_glx_drawable *known = tgl_glx_drawable_adopt(dpy, drawable);
    struct tgl_refresh_target target;
    if (!known || !read_target(&target, target_msc, divisor, remainder))
        return False;
    const struct tgl_refresh refresh = refresh_of(dpy, known);
    const uint64_t chosen = tgl_refresh_choose(target, tgl_refresh_count_at(refresh, tgl_now_ns()));
    const uint64_t start_ns = tgl_refresh_start_ns(refresh, chosen);
    tgl_sleep_until(start_ns);
    uint64_t shown_ns;
    return answer(refresh, start_ns, known->surface ? tgl_surface_await_swaps(known->surface, 0, &shown_ns) : 0, ust,
                  msc, sbc);
}

Bool glXGetSyncValuesOML(Display *dpy, GLXDrawable drawable, int64_t *ust, int64_t *msc, int64_t *sbc) {
    return glXWaitForMscOML(dpy, drawable, 0, 0, 0, ust, msc, sbc);
}

Bool glXGetMscRateOML(Display *dpy, GLXDrawable drawable, int32_t *numerator, int32_t *denominator) {
    TGL_HELD struct tgl_glx_drawable *known = tgl_glx_drawable_adopt(dpy, drawable);
    if (!known)
        return False;
    const struct tgl_refresh refresh = refresh_of(dpy, known);
    *numerator = refresh.numerator;
    *denominator = refresh.denominator;
    return True;
}

int64_t glXSwapBuffersMscOML(Display *dpy, GLXDrawable drawable, int64_t target_msc, int64_t divisor,
                             int64_t remainder) {
    TGL_HELD struct tgl_glx_drawable *known = tgl_glx_drawable_adopt(dpy, drawable);
    struct tgl_refresh_target target;
    if (!known || !glXGetCurrentContext() || !read_target(&target, target_msc, divisor, remainder))
        return -1;
    if (!tgl_glx_drawable_has_back_buffer(known)) {
        tgl_context_flush_current();
        return 0;
    }
    tgl_surface_aim_next_swap(known->surface, target);
    tgl_context_swap(known->surface);
    return (int64_t)tgl_surface_swaps_asked(known->surface);
}

/* A target of 0 stands for all swaps so far. The UST and MSC are those of the last swap that was shown. */
Bool glXWaitForSbcOML(Display *dpy, GLXDrawable drawable, int64_t target_sbc, int64_t *ust, int64_t *msc,
                      int64_t *sbc) {
    TGL_HELD struct tgl_glx_drawable *known = tgl_glx_drawable_adopt(dpy, drawable);
    if (!known || target_sbc < 0)
        return False;
    struct tgl_surface *surface = known->surface;
    const uint64_t wanted = target_sbc || !surface ? (uint64_t)target_sbc : tgl_surface_swaps_asked(surface);
    uint64_t shown_ns = 0;
    const uint64_t shown = surface ? tgl_surface_await_swaps(surface, wanted, &shown_ns) : 0;
    return answer(refresh_of(dpy, known), shown_ns ? shown_ns : tgl_now_ns(), shown, ust, msc, sbc) && shown >= wanted;
}
