/* A small library that `telegl run` preloads into every process, so that start scripts cannot lose TeleGL.
 *
 * libglvnd finds a vendor by a bare file name, and quietly takes the local driver if that fails. A script that replaces
 * LD_LIBRARY_PATH would cause just that. So this library bears the vendor's soname, which the dynamic linker matches
 * before it searches, and hands over to the real one when GL is first used (vendor.c). And when a process starts
 * another, it puts back what a script has dropped from the linker's variables (exec.c).
 *
 * It needs only libc, so a process without GL pays next to nothing. */
#pragma once

#define TGL_PRELOAD_FILE "libtelegl_preload.so"
#define TGL_VENDOR_FILE "libGLX_telegl.so.0" /* In the same folder. */

#define TGL_VENDOR_VARIABLE "__GLX_VENDOR_LIBRARY_NAME"
#define TGL_VENDOR_NAME "telegl"

/* The folder of the stand-alone libGL, if that is in use. It must then stay on LD_LIBRARY_PATH. */
#define TGL_STANDALONE_VARIABLE "TELEGL_STANDALONE"
