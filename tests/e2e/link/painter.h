/* What the painter and the tests that run it agree on. See painter.c. */
#pragma once

#define TGL_PAINTER (TGL_BUILD_DIR "/tests/e2e/link/painter")
#define TGL_PAINTER_READY "painting"

enum { TGL_PAINTER_LOST = 3 }; /* Its exit status when it sees a lost context. */
