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
    TGL_MOCK_DOES_NOT_START = 1 << 0,
    TGL_MOCK_FALLS_BACK = 1 << 1, /* To llvmpipe, as Mesa does on a node that it has no driver for. */
    TGL_MOCK_GIVES_NO_STATISTICS = 1 << 2,
    TGL_MOCK_NEEDS_ITS_FILE =
        1 << 3, /* It starts only if it can read TGL_MOCK_FILE, and also tries to make a socket. */
    TGL_MOCK_DOES_NOT_BLEND = 1 << 4,
    TGL_MOCK_CRASHES_IN_COMPUTE = 1 << 5,
    TGL_MOCK_WEDGES = 1 << 6,             /* It hangs at the first clear colour, and then no longer starts. */
    TGL_MOCK_SHOWS_OLD_DATA = 1 << 7,     /* In what should be zeros in a framebuffer object. */
    TGL_MOCK_READS_BGRA_AS_RGBA = 1 << 8, /* Which only frames show. */
    TGL_MOCK_COMPILES_LATE = 1 << 9,      /* The first time that it is asked, a link is not yet complete. */
    TGL_MOCK_REUSES_MEMORY = 1 << 10,     /* New renderbuffers and immutable textures are white. */
};

/* Anyone may read it, but not from the sandbox. */
#define TGL_MOCK_FILE "/etc/passwd"

/* GPU n is the renderer "Mock GPU n", with the node /dev/dri/renderD90n and the PCI address 0000:0a:00.n. */
struct tgl_mock_gpu {
    _Atomic bool is_present;
    bool has_uuid;             /* Each of its bytes is 0xa0 + n. */
    _Atomic unsigned held_mib; /* What its DRM statistics give for each process, beyond the first MiB. */
    _Atomic unsigned faults;
    _Atomic unsigned starts; /* How often a process has got as far as asking for its renderer. */
    /* Raising it loses every context. As with radeonsi, a context finds out only when it is next given work, which is
     * not done, and then the process is killed unless that context asked to be told. */
    _Atomic unsigned resets;
};

/* EGL lists the GPUs that are present, and then the software device. */
struct tgl_mock_machine {
    struct tgl_mock_gpu gpus[TGL_MOCK_GPUS];
    bool lacks_software_device;

    /* For all devices: whether compatibility contexts have the extensions of mock_extensions.c, and what its functions
     * were last given. */
    bool has_extensions;
    _Atomic unsigned arguments[3];

    /* For all devices too; see mock_queue.h. */
    _Atomic unsigned busy_until;     /* No frame is finished while `work` is less than this. */
    _Atomic unsigned waits;          /* Calls on a worker's GL thread that wait for the device. */
    _Atomic unsigned work;           /* Clears and blits on that thread. */
    _Atomic unsigned unordered_work; /* Work, or a frame's read, that could overtake the work of another context. */
};
