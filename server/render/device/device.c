#include "server/render/device/device.h"

#include "common/gl/extensions.h"
#include "common/link/text.h"

#include <errno.h>
#include <malloc.h>
#include <string.h>
#include <unistd.h>

enum { MAX_CONFIGS = 1024, KEPT_HEAP = 128 << 20, HEAP_BLOCK = 32 << 20 };

static uintptr_t missing_function(void) {
    return 0;
}

/* tglr_gl is a struct of nothing but function pointers, so it is filled like an array, in the order of the names. */
static void load_functions(void) {
    void (**field)(void) = (void (**)(void)) & tglr_gl;
    for (const char *name = tglr_gl_names; *name; name += strlen(name) + 1, field++)
        if (!(*field = eglGetProcAddress(name)))
            *field = (void (*)(void))missing_function;
}

EGLContext tglr_device_create_context(struct tglr_device *device, const Tgl__ContextCreate *request, EGLContext share) {
    EGLint attributes[20] = {EGL_CONTEXT_MAJOR_VERSION, (EGLint)TGL_MAX(request->major, 1), EGL_CONTEXT_MINOR_VERSION,
                             (EGLint)request->minor};
    const bool es = request->es;
    /* A context without errors would skip the checks that protect the worker, so none is ever made. */
    const struct {
        bool wanted;
        EGLint name, value;
    } options[] = {
        {!es, EGL_CONTEXT_OPENGL_PROFILE_MASK,
         request->core_profile ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT},
        /* A flush makes Mesa's software drivers copy the whole pbuffer, so tglr_egl_bind() decides when to do one. */
        {tgl_extension_listed(device->description.egl_extensions, "EGL_KHR_context_flush_control"),
         EGL_CONTEXT_RELEASE_BEHAVIOR_KHR, EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR},
        {request->debug, EGL_CONTEXT_OPENGL_DEBUG, EGL_TRUE},
        {request->forward_compatible, EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, EGL_TRUE},
        {request->robust_access, es ? EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT : EGL_CONTEXT_OPENGL_ROBUST_ACCESS,
         EGL_TRUE},
        {request->lose_on_reset,
         es ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT : EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
         EGL_LOSE_CONTEXT_ON_RESET},
    };
    int count = 4;
    for (size_t i = 0; i < TGL_COUNT(options); i++) {
        if (options[i].wanted) {
            attributes[count++] = options[i].name;
            attributes[count++] = options[i].value;
        }
    }
    attributes[count] = EGL_NONE;
    if (!eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API))
        return EGL_NO_CONTEXT;
    return eglCreateContext(device->display, EGL_NO_CONFIG_KHR, share, attributes);
}

EGLContext tglr_device_create_own_context(struct tglr_device *device) {
    return tglr_device_create_context(device, &device->own_request, EGL_NO_CONTEXT);
}

bool tglr_device_own_context_is_lost(struct tglr_device *device) {
    const bool is_lost = device->own_request.lose_on_reset && tglr_gl.GetGraphicsResetStatus();
    if (is_lost)
        device->was_reset = true;
    return is_lost;
}

unsigned tglr_driver_version(void) {
    const char *text = (const char *)tglr_gl.GetString(GL_VERSION);
    if (!text)
        return 0;
    char *dot;
    const unsigned long major = strtoul(text + strcspn(text, "0123456789"), &dot, 10);
    return (unsigned)(10 * major + (*dot == '.' ? strtoul(dot + 1, NULL, 10) : 0));
}

static EGLint config_attribute(struct tglr_device *device, EGLConfig config, EGLint name) {
    EGLint value = 0;
    eglGetConfigAttrib(device->display, config, name, &value);
    return value;
}

static Tgl__Config *describe_config(struct tglr_device *device, EGLConfig config, uint32_t id) {
    Tgl__Config *described = TGL_NEW(Tgl__Config);
    tgl__config__init(described);
    described->id = id;
    described->red_bits = (uint32_t)config_attribute(device, config, EGL_RED_SIZE);
    described->green_bits = (uint32_t)config_attribute(device, config, EGL_GREEN_SIZE);
    described->blue_bits = (uint32_t)config_attribute(device, config, EGL_BLUE_SIZE);
    described->alpha_bits = (uint32_t)config_attribute(device, config, EGL_ALPHA_SIZE);
    described->depth_bits = (uint32_t)config_attribute(device, config, EGL_DEPTH_SIZE);
    described->stencil_bits = (uint32_t)config_attribute(device, config, EGL_STENCIL_SIZE);
    described->samples = (uint32_t)config_attribute(device, config, EGL_SAMPLES);
    described->floating_point =
        config_attribute(device, config, EGL_COLOR_COMPONENT_TYPE_EXT) == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT;
    described->binds_to_rgb_texture = config_attribute(device, config, EGL_BIND_TO_TEXTURE_RGB);
    described->binds_to_rgba_texture = config_attribute(device, config, EGL_BIND_TO_TEXTURE_RGBA);
    described->renderable_type = (uint32_t)config_attribute(device, config, EGL_RENDERABLE_TYPE);
    /* EGL has no attribute for this. */
    EGLSurface trial = eglCreatePbufferSurface(
        device->display, config,
        (EGLint[]){EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB, EGL_NONE});
    described->srgb_capable = trial && described->red_bits == 8;
    if (trial)
        eglDestroySurface(device->display, trial);
    return described;
}

/* Keeps the configs that can make an RGB pbuffer, since every default framebuffer is one. */
static void describe_configs(struct tglr_device *device) {
    Tgl__Device *description = &device->description;
    device->configs = tgl_checked(calloc(MAX_CONFIGS, sizeof(EGLConfig)));
    description->configs = tgl_checked(calloc(MAX_CONFIGS, sizeof(Tgl__Config *)));
    EGLint count = 0;
    eglGetConfigs(device->display, device->configs, MAX_CONFIGS, &count);
    for (EGLint i = 0; i < count; i++) {
        EGLConfig config = device->configs[i];
        if (!(config_attribute(device, config, EGL_SURFACE_TYPE) & EGL_PBUFFER_BIT) ||
            config_attribute(device, config, EGL_COLOR_BUFFER_TYPE) != EGL_RGB_BUFFER)
            continue;
        const size_t kept = description->n_configs++;
        device->configs[kept] = config;
        description->configs[kept] = describe_config(device, config, (uint32_t)kept + 1);
        if (!device->first_surface && description->configs[kept]->red_bits == 8)
            device->first_surface =
                eglCreatePbufferSurface(device->display, config, (EGLint[]){EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_NONE});
    }
}

static char *driver_string(GLenum name) {
    const char *text = (const char *)tglr_gl.GetString(name);
    return tgl_checked(strdup(text ? text : ""));
}

/* The highest version of an API, or 0. Drivers give the highest that is compatible with the one asked for. */
static uint32_t probe_version(struct tglr_device *device, bool es, bool core, uint32_t major, uint32_t minor) {
    /* The first context that has glBlitFramebuffer stays, as the helper. */
    Tgl__ContextCreate request = {.es = es, .core_profile = core, .major = major, .minor = minor};
    request.lose_on_reset = !device->helper && tgl_extension_listed(device->description.egl_extensions,
                                                                    "EGL_EXT_create_context_robustness");
    EGLContext context = tglr_device_create_context(device, &request, EGL_NO_CONTEXT);
    if (!context && request.lose_on_reset) { /* The extension promises that only for ES. */
        request.lose_on_reset = false;
        context = tglr_device_create_context(device, &request, EGL_NO_CONTEXT);
    }
    if (!context)
        return 0;
    const bool is_current = eglMakeCurrent(device->display, device->first_surface, device->first_surface, context);
    const uint32_t version = is_current ? tglr_driver_version() : 0;
    if (!device->helper && version >= 30) {
        GLint size = 0;
        tglr_gl.GetIntegerv(GL_MAX_RENDERBUFFER_SIZE, &size);
        device->helper = context;
        device->helper_is_es = es;
        device->own_request = request;
        device->description.max_surface_size = (uint32_t)size;
        device->description.renderer = driver_string(GL_RENDERER);
        device->description.vendor = driver_string(GL_VENDOR);
        device->description.driver_version = driver_string(GL_VERSION);
    }
    eglMakeCurrent(device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    if (context != device->helper)
        eglDestroyContext(device->display, context);
    return version;
}

/* Mesa falls back to these on a DRM node that it has no driver for, and EGL still calls that a GPU. Only the renderer's
 * name tells, which for zink includes that of its Vulkan device. */
static bool is_software_renderer(const char *renderer) {
    return strstr(renderer, "llvmpipe") || strstr(renderer, "softpipe") || strstr(renderer, "SwiftShader");
}

static bool is_switched_on(const char *variable) {
    const char *value = getenv(variable);
    return value && *value && strcmp(value, "0") != 0;
}

/* Returns NULL, or what the device lacks. */
static const char *start_driver(struct tglr_device *device, EGLDeviceEXT egl_device) {
    device->display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, egl_device, NULL);
    if (!device->display || !eglInitialize(device->display, NULL, NULL))
        return "its driver does not start";
    Tgl__Device *description = &device->description;
    description->egl_extensions = (char *)eglQueryString(device->display, EGL_EXTENSIONS);
    if (!tgl_extension_listed(description->egl_extensions, "EGL_KHR_no_config_context") ||
        !tgl_extension_listed(description->egl_extensions, "EGL_KHR_surfaceless_context"))
        return "its driver lacks EGL_KHR_no_config_context or EGL_KHR_surfaceless_context";
    device->has_fences = tgl_extension_listed(description->egl_extensions, "EGL_KHR_fence_sync");
    load_functions();
    describe_configs(device);
    if (!device->first_surface)
        return "its driver has no pbuffers";
    description->core_version = probe_version(device, false, true, 3, 2);
    description->compatibility_version = probe_version(device, false, false, 1, 0);
    description->es2_version = probe_version(device, true, false, 2, 0);
    description->es1_version = probe_version(device, true, false, 1, 0);
    if (!device->helper)
        return "its driver has neither OpenGL 3.0 nor OpenGL ES 3.0";
    description->software = device->identity.is_software_device || is_software_renderer(description->renderer);
    const bool acts_as_gpu = is_switched_on("TELEGL_GPU_PATH");
    device->takes_gpu_path = !description->software || acts_as_gpu;
    device->needs_scrubbing = !device->identity.is_software_device || acts_as_gpu || getenv("TELEGL_SCRUB");
    return NULL;
}

/* The error is the cause alone. */
static struct tglr_device *open_device(EGLDeviceEXT egl_device, char error[TGL_REASON_SIZE]) {
    /* Uploads come and go in every frame, and fresh pages from the kernel cost more than the copy into them. */
    mallopt(M_MMAP_THRESHOLD, HEAP_BLOCK);
    mallopt(M_TRIM_THRESHOLD, KEPT_HEAP);
    struct tglr_device *device = TGL_NEW(struct tglr_device);
    device->egl_device = egl_device;
    device->identity = tglr_identity_read(egl_device);
    tgl__device__init(&device->description);
    const char *fault = start_driver(device, egl_device), *node = device->identity.node;
    if (!fault)
        return device;
    if (*node && access(node, R_OK | W_OK) != 0)
        tgl_fail(error, "the user %u cannot open %s: %s", getuid(), node, strerror(errno));
    else
        tgl_fail(error, "%s", fault);
    tglr_device_close(device);
    return NULL;
}

struct tglr_device *tglr_device_open(int index, char error[TGL_REASON_SIZE]) {
    EGLDeviceEXT devices[TGLR_MAX_DEVICES];
    const int count = tglr_egl_devices(devices);
    tgl_fail(error, "there is no EGL device %d: EGL lists %d", index, count);
    return index >= 0 && index < count ? open_device(devices[index], error) : NULL;
}

struct tglr_device *tglr_device_open_named(const char *name, int index, bool software, char error[TGL_REASON_SIZE]) {
    EGLDeviceEXT devices[TGLR_MAX_DEVICES];
    const int count = tglr_egl_devices(devices);
    tgl_fail(error, "EGL no longer lists it");
    /* Two vendors' libraries may list the same GPU, and only one of them drives it. */
    for (int i = 0; i < count; i++) {
        EGLDeviceEXT candidate = devices[(index + i) % count];
        const struct tglr_identity identity = tglr_identity_read(candidate);
        struct tglr_device *device = tglr_identity_has_name(&identity, name) ? open_device(candidate, error) : NULL;
        if (!device)
            continue;
        if (software || !device->description.software)
            return device;
        tgl_fail(error, "it was listed as hardware, and now renders in software, with %s",
                 device->description.renderer);
        tglr_device_close(device);
    }
    return NULL;
}

bool tglr_device_is_stale(struct tglr_device *device) {
    if (device->identity.is_software_device)
        return false;
    /* EGL keeps the list that it first made, but the PCI address is looked up anew. */
    if (strcmp(tglr_identity_read(device->egl_device).pci_address, device->identity.pci_address) != 0 ||
        !eglMakeCurrent(device->display, device->first_surface, device->first_surface, device->helper))
        return true;
    tglr_gl.Clear(GL_COLOR_BUFFER_BIT);
    tglr_gl.Finish();
    const bool is_lost = tglr_device_own_context_is_lost(device);
    eglMakeCurrent(device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    return is_lost;
}

void tglr_device_close(struct tglr_device *device) {
    if (device->helper) {
        eglMakeCurrent(device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        free(device->description.renderer);
        free(device->description.vendor);
        free(device->description.driver_version);
    }
    if (device->display)
        eglTerminate(device->display);
    for (size_t i = 0; i < device->description.n_configs; i++)
        free(device->description.configs[i]);
    free(device->description.configs);
    free(device->configs);
    free(device);
}

int tglr_device_list(struct tglr_device_entry entries[TGLR_MAX_DEVICES]) {
    EGLDeviceEXT devices[TGLR_MAX_DEVICES];
    const int count = tglr_egl_devices(devices);
    for (int i = 0; i < count; i++) {
        char error[TGL_REASON_SIZE];
        struct tglr_device *device = open_device(devices[i], error);
        entries[i] = (struct tglr_device_entry){.identity = tglr_identity_read(devices[i]),
                                                .usable = device,
                                                .software = device && device->description.software};
        snprintf(entries[i].renderer, TGLR_DEVICE_TEXT_SIZE, "%.255s", device ? device->description.renderer : error);
        if (device)
            tglr_device_close(device);
    }
    return count;
}
