/* Shaders that several tests of program objects use. */
#pragma once

#include "tests/support/scenario.h"

/* Covers the viewport, and hands `value` on as `colour`. */
#define VERTEX_SHADER(declarations, value)                                                                             \
    "#version 330\n" declarations "\nout vec4 colour;\n"                                                               \
    "void main() { gl_Position = " TGL_COVERING_POSITION "; colour = " value "; }"

#define SHOW_COLOUR                                                                                                    \
    GLSL(                                                                                                              \
        330, in vec4 colour; out vec4 result; void main() { result = colour; })
#define SHOW_FLAT_COLOUR                                                                                               \
    GLSL(                                                                                                              \
        330, flat in vec4 colour; out vec4 result; void main() { result = colour; })
#define SHOW_UNIFORM                                                                                                   \
    GLSL(                                                                                                              \
        330, uniform vec4 tint; out vec4 result; void main() { result = tint; })
#define SHOW_RED                                                                                                       \
    GLSL(                                                                                                              \
        330, out vec4 result; void main() { result = vec4(1, 0, 0, 1); })
#define SHOW_GREEN                                                                                                     \
    GLSL(                                                                                                              \
        330, out vec4 result; void main() { result = vec4(0, 1, 0, 1); })

#define UNKNOWN_NAME 4242

#define CHECK_DRAWS(colour) (tgl_test_clear(0x20202020), tgl_test_draw(), CHECK_PIXEL(8, 8, colour))
