/* The types and enums of every GL API. */
#pragma once

#include <GL/gl.h>
#include <GL/glext.h>

#include "proto/gl_enums.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int32_t GLclampx;
