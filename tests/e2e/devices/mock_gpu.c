/* The preloaded side of mock_gpu.h: what EGL, GL and sysfs say of the GPUs. */
#include "tests/e2e/devices/mock_extensions.h"
#include "tests/e2e/devices/mock_layer.h"
#include "tests/e2e/devices/mock_queue.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { DRM_MAJOR = 226, FIRST_MINOR = 900, MOST_DEVICES = 32, MOST_CONTEXTS = 256 };

static const struct {
    const char *renderer, *node, *sysfs_path, *properties;
} names[TGL_MOCK_GPUS] = {
    {"Mock GPU 0", "/dev/dri/renderD900", "/sys/dev/char/226:900/device/uevent",
     "DRIVER=mock\nPCI_SLOT_NAME=0000:0a:00.0\n"},
    {"Mock GPU 1", "/dev/dri/renderD901", "/sys/dev/char/226:901/device/uevent",
     "DRIVER=mock\nPCI_SLOT_NAME=0000:0a:00.1\n"},
};

static struct tgl_mock_machine *machine;
static struct tgl_mock_gpu *opened; /* NULL for the software device. */

/* This runs before the worker's sandbox closes. */
__attribute__((constructor)) static void map_machine(void) {
    const char *path = getenv(TGL_MOCK_VARIABLE);
    const int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
    machine = mmap(NULL, sizeof *machine, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (machine == MAP_FAILED)
        abort();
    close(fd);
    tgl_mock_queue_start(machine);
    tgl_mock_extensions_start(machine);
}

static bool has_fault(enum tgl_mock_fault fault) {
    return opened && opened->faults & fault;
}

/* A GPU's EGLDeviceEXT is the address of its struct. Returns -1 for the software device. */
static int number_of(EGLDeviceEXT device) {
    int number = TGL_MOCK_GPUS - 1;
    while (number >= 0 && device != &machine->gpus[number])
        number--;
    return number;
}

/* The real GPUs of the machine that runs the tests are left out. */
static EGLDeviceEXT software_device(void) {
    EGLDeviceEXT devices[MOST_DEVICES];
    EGLint count = 0;
    DRIVER(eglQueryDevicesEXT)(MOST_DEVICES, devices, &count);
    for (int i = 0; i < count; i++) {
        if (strstr(DRIVER(eglQueryDeviceStringEXT)(devices[i], EGL_EXTENSIONS), "EGL_MESA_device_software"))
            return devices[i];
    }
    abort();
}

static EGLBoolean query_devices(TGL_UNUSED EGLint most, EGLDeviceEXT *devices, EGLint *count) {
    *count = 0;
    for (int i = 0; i < TGL_MOCK_GPUS; i++) {
        if (machine->gpus[i].is_present)
            devices[(*count)++] = &machine->gpus[i];
    }
    if (!machine->lacks_software_device)
        devices[(*count)++] = software_device();
    return EGL_TRUE;
}

static const char *query_device_string(EGLDeviceEXT device, EGLint name) {
    const int number = number_of(device);
    if (number < 0)
        return DRIVER(eglQueryDeviceStringEXT)(device, name);
    if (name != EGL_EXTENSIONS)
        return names[number].node;
    return machine->gpus[number].has_uuid ? "EGL_EXT_device_drm EGL_EXT_device_persistent_id" : "EGL_EXT_device_drm";
}

static EGLBoolean query_device_binary(EGLDeviceEXT device, TGL_UNUSED EGLint name, EGLint most, void *value,
                                      EGLint *size) {
    memset(value, 0xa0 + number_of(device), (size_t)(*size = most));
    return EGL_TRUE;
}

static bool starts(void) {
    if (!has_fault(TGL_MOCK_NEEDS_ITS_FILE))
        return !has_fault(TGL_MOCK_DOES_NOT_START);
    close(socket(AF_UNIX, SOCK_STREAM, 0));
    return close(open(TGL_MOCK_FILE, O_RDONLY)) == 0;
}

TGL_EXPORT EGLDisplay eglGetPlatformDisplay(EGLenum platform, void *native_display, const EGLAttrib *attrib_list) {
    opened = number_of(native_display) < 0 ? NULL : native_display;
    return starts() ? NEXT(eglGetPlatformDisplay)(platform, software_device(), attrib_list) : EGL_NO_DISPLAY;
}

static const GLubyte *get_string(GLenum name) {
    if (name == GL_EXTENSIONS && machine->has_extensions)
        return tgl_mock_extensions_add(DRIVER(glGetString)(name));
    if (name != GL_RENDERER || !opened || has_fault(TGL_MOCK_FALLS_BACK))
        return DRIVER(glGetString)(name);
    opened->starts++;
    return (const GLubyte *)names[number_of(opened)].renderer;
}

/* In the order of their making. A context's address may come again, so the last with it counts. */
static struct context {
    EGLContext _Atomic egl;
    unsigned resets_before;
    bool is_robust, knows_of_loss;
} contexts[MOST_CONTEXTS];

TGL_EXPORT EGLContext eglCreateContext(EGLDisplay dpy, EGLConfig config, EGLContext share_context,
                                       const EGLint *attrib_list) {
    static _Atomic unsigned count;
    struct context *context = &contexts[count++];
    if (count >= MOST_CONTEXTS)
        abort();
    context->resets_before = opened ? opened->resets : 0;
    for (const EGLint *attribute = attrib_list; *attribute != EGL_NONE; attribute += 2)
        context->is_robust |= attribute[1] == EGL_LOSE_CONTEXT_ON_RESET;
    context->egl = NEXT(eglCreateContext)(dpy, config, share_context, attrib_list);
    return context->egl;
}

static struct context *current_context(void) {
    struct context *context = &contexts[MOST_CONTEXTS - 1];
    for (EGLContext current = NEXT(eglGetCurrentContext)(); context > contexts && context->egl != current;)
        context--;
    return context;
}

static bool takes_work(void) {
    if (!opened || !opened->resets || current_context()->resets_before == opened->resets)
        return true;
    if (!current_context()->is_robust)
        raise(SIGKILL);
    current_context()->knows_of_loss = true;
    return false;
}

static GLenum get_reset_status(void) {
    return current_context()->knows_of_loss ? GL_INNOCENT_CONTEXT_RESET : GL_NO_ERROR;
}

static void clear(GLbitfield mask) {
    tgl_mock_queue_work();
    if (takes_work())
        DRIVER(glClear)(mask);
}

static void blit(GLint x0, GLint y0, GLint x1, GLint y1, GLint to_x0, GLint to_y0, GLint to_x1, GLint to_y1,
                 GLbitfield mask, GLenum filter) {
    tgl_mock_queue_work();
    if (takes_work())
        DRIVER(glBlitFramebuffer)(x0, y0, x1, y1, to_x0, to_y0, to_x1, to_y1, mask, filter);
}

/* It submits the work so far. */
TGL_EXPORT EGLSync eglCreateSync(EGLDisplay dpy, EGLenum type, const EGLAttrib *attrib_list) {
    takes_work();
    return tgl_mock_queue_fence(NEXT(eglCreateSync)(dpy, type, attrib_list));
}

static void blend_func(GLenum source, GLenum destination) {
    if (!has_fault(TGL_MOCK_DOES_NOT_BLEND))
        DRIVER(glBlendFunc)(source, destination);
}

static void dispatch_compute(GLuint x, GLuint y, GLuint z) {
    if (has_fault(TGL_MOCK_CRASHES_IN_COMPUTE)) {
        fputs("mock: the ring is stuck\n", stderr);
        raise(SIGKILL); /* A sanitizer would report any other signal. */
    }
    DRIVER(glDispatchCompute)(x, y, z);
}

static void clear_color(GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
    for (; has_fault(TGL_MOCK_WEDGES); sleep(1))
        opened->faults |= TGL_MOCK_DOES_NOT_START;
    DRIVER(glClearColor)(red, green, blue, alpha);
}

static void read_pixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type, void *pixels) {
    tgl_mock_queue_read();
    if (!takes_work())
        return;
    format = format == GL_BGRA && has_fault(TGL_MOCK_READS_BGRA_AS_RGBA) ? GL_RGBA : format;
    DRIVER(glReadPixels)(x, y, width, height, format, type, pixels);
    GLint framebuffer = 0;
    if (has_fault(TGL_MOCK_SHOWS_OLD_DATA))
        DRIVER(glGetIntegerv)(GL_READ_FRAMEBUFFER_BINDING, &framebuffer);
    if (framebuffer && pixels && !*(uint8_t *)pixels)
        *(uint8_t *)pixels = 1;
}

static const GLfloat white[] = {1, 1, 1, 1};

static void renderbuffer_storage(GLenum target, GLenum format, GLsizei width, GLsizei height) {
    DRIVER(glRenderbufferStorage)(target, format, width, height);
    if (!has_fault(TGL_MOCK_REUSES_MEMORY))
        return;
    GLint renderbuffer, bound;
    GLuint framebuffer;
    DRIVER(glGetIntegerv)(GL_RENDERBUFFER_BINDING, &renderbuffer);
    DRIVER(glGetIntegerv)(GL_DRAW_FRAMEBUFFER_BINDING, &bound);
    DRIVER(glGenFramebuffers)(1, &framebuffer);
    DRIVER(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, framebuffer);
    DRIVER(glFramebufferRenderbuffer)(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, target, (GLuint)renderbuffer);
    DRIVER(glClearBufferfv)(GL_COLOR, 0, white);
    DRIVER(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, (GLuint)bound);
    DRIVER(glDeleteFramebuffers)(1, &framebuffer);
}

static void tex_storage(GLenum target, GLsizei levels, GLenum format, GLsizei width, GLsizei height) {
    DRIVER(glTexStorage2D)(target, levels, format, width, height);
    GLint texture;
    DRIVER(glGetIntegerv)(GL_TEXTURE_BINDING_2D, &texture);
    for (GLint level = 0; level < levels && has_fault(TGL_MOCK_REUSES_MEMORY); level++)
        DRIVER(glClearTexImage)((GLuint)texture, level, GL_RGBA, GL_FLOAT, white);
}

static void get_program(GLuint program, GLenum pname, GLint *params) {
    static GLuint asked_about;
    DRIVER(glGetProgramiv)(program, pname, params);
    if (pname == GL_COMPLETION_STATUS_KHR && has_fault(TGL_MOCK_COMPILES_LATE)) {
        *params = program == asked_about;
        asked_about = program;
    }
}

TGL_EXPORT __eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *procname) {
    static const struct tgl_mock_override overrides[] = {
        {"eglQueryDevicesEXT", (void (*)(void))query_devices},
        {"eglQueryDeviceStringEXT", (void (*)(void))query_device_string},
        {"eglQueryDeviceBinaryEXT", (void (*)(void))query_device_binary},
        {"glGetGraphicsResetStatus", (void (*)(void))get_reset_status},
        {"glClear", (void (*)(void))clear},
        {"glBlitFramebuffer", (void (*)(void))blit},
        {"glBlendFunc", (void (*)(void))blend_func},
        {"glDispatchCompute", (void (*)(void))dispatch_compute},
        {"glClearColor", (void (*)(void))clear_color},
        {"glReadPixels", (void (*)(void))read_pixels},
        {"glRenderbufferStorage", (void (*)(void))renderbuffer_storage},
        {"glTexStorage2D", (void (*)(void))tex_storage},
        {"glGetProgramiv", (void (*)(void))get_program},
        {"glGetString", (void (*)(void))get_string},
        {0},
    };
    const struct tgl_mock_override *const tables[] = {overrides, tgl_mock_queue_overrides,
                                                      machine->has_extensions ? tgl_mock_extension_overrides : NULL};
    for (size_t i = 0; i < TGL_COUNT(tables) && tables[i]; i++) {
        for (const struct tgl_mock_override *override = tables[i]; override->name; override++) {
            if (strcmp(procname, override->name) == 0)
                return override->function;
        }
    }
    return NEXT(eglGetProcAddress)(procname);
}

TGL_EXPORT int stat(const char *restrict file, struct stat *restrict buf) {
    for (int i = 0; i < TGL_MOCK_GPUS; i++) {
        if (strcmp(file, names[i].node) == 0 && machine->gpus[i].is_present) {
            *buf = (struct stat){.st_mode = S_IFCHR, .st_rdev = makedev(DRM_MAJOR, FIRST_MINOR + i)};
            return 0;
        }
    }
    return NEXT(stat)(file, buf);
}

TGL_EXPORT FILE *fopen(const char *restrict filename, const char *restrict modes) {
    for (int i = 0; i < TGL_MOCK_GPUS; i++) {
        if (strcmp(filename, names[i].sysfs_path) == 0)
            return fmemopen((char *)names[i].properties, strlen(names[i].properties), "r");
    }
    /* Standard input stands for the descriptor of the node. */
    if (opened && !has_fault(TGL_MOCK_GIVES_NO_STATISTICS) && strcmp(filename, "/proc/self/fdinfo/0") == 0) {
        static char statistics[64];
        snprintf(statistics, sizeof statistics, "drm-client-id:\t1\ndrm-total-vram:\t%u MiB\n", 1 + opened->held_mib);
        return fmemopen(statistics, strlen(statistics), "r");
    }
    return NEXT(fopen)(filename, modes);
}
