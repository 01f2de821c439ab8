/* Shaders and programs. One that is deleted while it is in use keeps its name until it dies, and the driver does not
 * say when that is. So its record is flagged, and the flagged are looked at again whenever their number has doubled.
 * A record that stays too long does no harm: the driver refuses its name, or hands that out again, which drops the
 * record. */
#pragma once

#include "server/render/gl/session_state.h"

/* After the driver's call, with the driver's name. */
void tglr_program_deleted(struct tglr_call *call, GLuint name);
void tglr_program_count_link(struct tglr_call *call, GLuint program);
