/* The parts of stream/session.h that are the same for every stand-in of a server. Such a session is never opened
 * again, and cannot be lost by itself. */
#include "client/libGL/stream/session.h"
#include "common/util.h"

const Tgl__Device *tgl_session_device(void) {
    static const Tgl__Device device = TGL__DEVICE__INIT;
    return &device;
}

unsigned tgl_session_generation(void) {
    return 0;
}

/* What a stand-in says must not reach the user's cache. */
__attribute__((constructor)) static void keep_answers_off_the_disk(void) {
    setenv("TELEGL_ANSWER_CACHE", "off", 0);
}

void tgl_session_note_wait(TGL_UNUSED uint64_t start_ns) {}
void tgl_session_listen(TGL_UNUSED const struct tgl_session_listener *listener) {}
void tgl_session_notice_loss(void) {}
void tgl_session_report_if_taken(void) {}
void tgl_session_exit_if_abandoned(void) {}
