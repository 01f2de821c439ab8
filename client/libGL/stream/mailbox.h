/* Hands what the server sends from the loop thread to whoever expects it. Each letter has an id that the server
 * repeats. Whatever nobody expects is dropped. */
#pragma once

#include "common/gl/runs.h"
#include "common/link/link.h"

#include <stdatomic.h>

enum tgl_letter_kind { TGL_LETTER_REPLY, TGL_LETTER_REFLECTION, TGL_LETTER_FENCE, TGL_LETTER_QUERY, TGL_LETTER_NEWS };

/* The owner may read the content once it has arrived. */
struct tgl_letter {
    uint32_t id;
    enum tgl_letter_kind kind;
    _Atomic bool arrived;
    bool valid;
    uint32_t gl_error, egl_error;
    uint64_t value;
    struct tgl_byte_buffer bytes; /* Results, a packed ContextInfo or Reflection, or debug records. */
};

/* In a context's news. The text follows, with a zero at its end. */
struct tgl_debug_record {
    uint32_t source, type, id, severity, length;
};

#define TGL_FOREVER UINT64_MAX

/* Gives the letter a new id. It must stay where it is until it is cancelled. */
void tgl_letter_expect(struct tgl_letter *letter, enum tgl_letter_kind kind);
/* Empties a letter that has arrived, for the next one of the same id. */
void tgl_letter_renew(struct tgl_letter *letter);
/* Does nothing to a zeroed letter, and leaves one. */
void tgl_letter_cancel(struct tgl_letter *letter);

/* False at the deadline, and when the session is lost. */
bool tgl_letter_wait(struct tgl_letter *letter, uint64_t deadline_ns);

/* News keep coming, so they are taken out. The caller frees the records. */
struct tgl_byte_buffer tgl_news_take_records(struct tgl_letter *news);
uint32_t tgl_news_take_error(struct tgl_letter *news);

/* The session calls these. Delivery returns what is wrong with the packet, or NULL. */
const char *tgl_mailbox_deliver(const struct tgl_packet *packet);
void tgl_mailbox_wake(void);
void tgl_mailbox_forget(void);
