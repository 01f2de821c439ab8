"""The drivers of the matrix, and how a process is made to load each."""
from typing import NamedTuple


class Driver(NamedTuple):
    name: str
    suite: str  # The Debian release that has it. Empty for whatever this system is.
    renderer: str  # GL_RENDERER must match this, or a driver that failed to load would be replaced unnoticed.
    settings: dict = {}  # For the environment of the local tests, and of the server.
    shim: str = ""  # A library of Mesa's drm-shim, which stands in for the kernel and draws nothing.
    platform: str = "surfaceless_egl"  # For piglit. On Xvfb, GLX gives llvmpipe whatever the device is.

    def environment(self, build):
        if not self.shim:
            return self.settings
        # Debian packages some shims, and `prepare` builds the others.
        built = build / "tests/matrix" / self.shim
        return self.settings | {"LD_PRELOAD": f"{built.with_name('libkeep-descriptors.so')}:"
                                              f"{built if built.exists() else self.shim}"}


SOFTWARE = {"LIBGL_ALWAYS_SOFTWARE": "1"}
MATRIX = (
    Driver("llvmpipe-22", "bookworm", "llvmpipe", SOFTWARE, platform="mixed_glx_egl"),
    Driver("llvmpipe-25", "trixie", "llvmpipe", SOFTWARE, platform="mixed_glx_egl"),
    # zink on lavapipe counts as software. It is the one driver here that can show pictures by the path that GPUs take.
    Driver("zink", "trixie", "zink", SOFTWARE | {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "TELEGL_GPU_PATH": "1"}),
    Driver("radeonsi", "trixie", "radeonsi", shim="libamdgpu_noop_drm_shim.so"),
    Driver("iris", "trixie", "Intel", {"INTEL_STUB_GPU_PLATFORM": "tgl"}, shim="libintel_noop_drm_shim.so"),
    Driver("nouveau", "trixie", "^NV", {"NOUVEAU_CHIPSET": "162"}, shim="libnouveau_noop_drm_shim.so"),
)
# This machine's own driver, which on a render server is its GPU's.
NATIVE = Driver("native", "", "")
DRIVERS = {driver.name: driver for driver in (*MATRIX, NATIVE)}
