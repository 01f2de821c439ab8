#include "common/link/text.h"
#include "server/upgrade/handover.h"

#include <criterion/criterion.h>
#include <sys/mman.h>
#include <unistd.h>

/* A state of version 1, which later releases must go on reading. It has one listener, and one session of alice's. */
static const char version_1[] =
    "08011a02101632090a05616c69636510183a5c080512120892211001181a201c2a05616c69636530021a2011111111111111"
    "1111111111111111111111111111111111111111111111111122202222222222222222222222222222222222222222222222"
    "222222222222222222400148077001";

static char error[TGL_REASON_SIZE];

static Tgl__Handover *read_version_1(void) {
    uint8_t bytes[sizeof version_1 / 2];
    cr_assert(tgl_hex_decode(bytes, sizeof bytes, version_1));
    Tgl__Handover *handover = tgl__handover__unpack(NULL, sizeof bytes, bytes);
    cr_assert(handover && tgl_handover_check(handover, error), "%s", error);
    return handover;
}

Test(handover, version_1_stays_readable) {
    Tgl__Handover *handover = read_version_1();
    const Tgl__Handover__Session *session = handover->sessions[0];
    cr_assert(handover->listeners[0]->socket == 11 && handover->tenants[0]->ledger == 12);
    cr_assert(session->id == 5 && session->tls && session->worker->pid == 4242 && session->worker->channel == 13 &&
              session->worker->output == 14 && session->worker->ledger_row == 2);
    tgl__handover__free_unpacked(handover, NULL);
}

#define REFUSES(change, cause)                                                                                         \
    do {                                                                                                               \
        Tgl__Handover *handover = read_version_1();                                                                    \
        change;                                                                                                        \
        cr_assert(!tgl_handover_check(handover, error) && strstr(error, cause), "%s: %s", #change, error);             \
        tgl__handover__free_unpacked(handover, NULL);                                                                  \
    } while (0)

Test(handover, a_state_that_cannot_be_used_is_refused_with_its_cause) {
    REFUSES(handover->version = TGL_HANDOVER_VERSION + 1, "has version");
    REFUSES(handover->version = 0, "has version 0");
    REFUSES(handover->listeners[0]->role = TGL__HANDOVER__LISTENER__ROLE__AGENT, "no listener for clients");
    REFUSES(handover->listeners[0]->role = 9, "unknown role");
    REFUSES(handover->tenants[0]->name[1] = '/', "name is bad");
    REFUSES(handover->tenants[0]->ledger = -1, "ledger");
    REFUSES(handover->last_session_id = 4, "out of order");
    REFUSES(handover->sessions[0]->secret.len--, "lacks its secret");
    REFUSES(handover->sessions[0]->worker->pid = UINT32_MAX, "has no process");
    REFUSES(handover->sessions[0]->worker->control_version = 99, "version 99 of the control channel");
    REFUSES(handover->sessions[0]->worker->ledger_row = 1 << 17, "ledger");
}

static bool is_readable(int file) {
    ProtobufCMessage *message = tgl_handover_read(file, &tgl__handover__descriptor, error);
    protobuf_c_message_free_unpacked(message, NULL);
    return message != NULL;
}

Test(handover, a_file_with_any_byte_changed_or_missing_is_refused) {
    Tgl__Handover *handover = read_version_1();
    const int file = memfd_create("handover", 0);
    cr_assert(tgl_handover_write(file, &handover->base));
    for (off_t place = lseek(file, 0, SEEK_END) - 1; place >= 0; place--) {
        uint8_t byte;
        cr_assert(is_readable(file) && pread(file, &byte, 1, place) == 1);
        cr_assert(pwrite(file, &(uint8_t){byte ^ 1}, 1, place) == 1 && !is_readable(file));
        cr_assert(ftruncate(file, place) == 0 && !is_readable(file));
        cr_assert(tgl_handover_write(file, &handover->base));
    }
    tgl__handover__free_unpacked(handover, NULL);
}
