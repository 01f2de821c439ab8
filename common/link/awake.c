#include "common/link/awake.h"

#include "common/clock.h"
#include "common/util.h"

uint64_t tgl_awake_ns(void) {
    static _Thread_local uint64_t last_reading_ns, awake_ns;
    const uint64_t now = tgl_now_ns();
    awake_ns += TGL_MIN(now - last_reading_ns, TGL_AWAKE_TICK_MS * TGL_NS_PER_MS * 2);
    last_reading_ns = now;
    return awake_ns;
}

int tgl_awake_step_ms(uint64_t deadline_ns) {
    const uint64_t now = tgl_awake_ns();
    return now < deadline_ns ? (int)TGL_MIN((deadline_ns - now) / TGL_NS_PER_MS + 1, TGL_AWAKE_TICK_MS) : 0;
}
