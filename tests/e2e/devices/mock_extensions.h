/* Extensions that Debian 12's llvmpipe lacks, as far as a test needs them. Their state is one for all contexts. */
#pragma once

#include "tests/e2e/devices/mock_gpu.h"
#include "tests/e2e/devices/mock_layer.h"

extern const struct tgl_mock_override tgl_mock_extension_overrides[];

void tgl_mock_extensions_start(struct tgl_mock_machine *record);

/* The driver's GL_EXTENSIONS, which may be NULL, with the mock's. */
const GLubyte *tgl_mock_extensions_add(const GLubyte *list);
