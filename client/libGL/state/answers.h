/* Remembers what a driver has said: its replies to queries, and whether it accepts a form of call.
 *
 * Invariant: a key covers everything that its answer depends on. A driver is deterministic, so the same question then
 * gets the same answer in every context of the same identity. Forgetting is always safe, and costs a round trip.
 * Answers whose keys are not private are kept on disk too. So a key must never come to mean something else in a later
 * release: whoever changes what it stands for changes the key. Any thread. */
#pragma once

#include "client/libGL/state/key.h"
#include "client/libGL/stream/stream.h"
#include "common/store.h"

struct tgl_answers;

/* The memory of the driver with that identity. It lasts as long as the process. */
struct tgl_answers *tgl_answers_of(struct tgl_hash identity);
/* Writes new answers to disk. An app may be killed at any time, so this is called after each frame. */
void tgl_answers_save(bool is_last_chance);

/* Makes a remembered reply the stream's results, as if it had just arrived. Valid until the thread's next recall. */
bool tgl_answer_recall(struct tgl_answers *answers, tgl_key key, struct tgl_stream *stream);
/* Keeps the stream's last reply, unless an error came with it or the key is provisional. */
void tgl_answer_remember(struct tgl_answers *answers, tgl_key key, const struct tgl_stream *stream);

/* The form of a call is the key of its function, its arguments, and the state that its validity rests on. */
enum tgl_form_status { TGL_FORM_NEW, TGL_FORM_ACCEPTED, TGL_FORM_REFUSED };
enum tgl_form_status tgl_form_recall(struct tgl_answers *answers, tgl_key form);
void tgl_form_remember(struct tgl_answers *answers, tgl_key form, enum tgl_form_status status);

/* A key that stands for another. One that is private or provisional is not kept. The first gives 0 for none. */
tgl_key tgl_key_recall(struct tgl_answers *answers, tgl_key key);
void tgl_key_remember(struct tgl_answers *answers, tgl_key key, tgl_key value);

/* In the child of a fork, where another thread may have held the lock. */
void tgl_answers_forget(void);
