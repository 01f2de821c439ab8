/* A machine with GPUs, for the tests of what a server does when they vanish, reset or are broken. mock_gpu.c is
 * preloaded into the workers, and makes Mesa's software device pass for each of them. The test and the workers share
 * this struct, so a change shows at once. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

/* Names the file that holds the struct. telegld passes variables that begin with EGL_ on to its workers. */
#define TGL_MOCK_VARIABLE "EGL_MOCK_MACHINE"

enum { TGL_MOCK_GPUS = 2 };

enum tgl_mock_fault {
    TGL_MOCK_SOUND,
    TGL_MOCK_DOES_NOT_START,
    TGL_MOCK_FALLS_BACK, /* To llvmpipe, as Mesa does on a node that it has no driver for. */
    TGL_MOCK_GIVES_NO_STATISTICS,
};

/* GPU n is the renderer "Mock GPU n", with the node /dev/dri/renderD90n and the PCI address 0000:0a:00.n. */
struct tgl_mock_gpu {
    _Atomic bool is_present;
    bool has_uuid;             /* Each of its bytes is 0xa0 + n. */
    _Atomic unsigned held_mib; /* What its DRM statistics give for each process, beyond the first MiB. */
    _Atomic enum tgl_mock_fault fault;
};

/* EGL lists the GPUs that are present, and then the software device. */
struct tgl_mock_machine {
    struct tgl_mock_gpu gpus[TGL_MOCK_GPUS];
};
