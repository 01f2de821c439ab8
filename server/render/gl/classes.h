/* The table of object classes. To give a class more to remember, add it to the record in that class's module, and
 * free it in the function that this table names. */
#pragma once

#include "common/gl/wire.h"
#include "server/render/gl/object_state.h"

extern const struct tglr_object_type tglr_classes[TGL_NO_CLASS];
