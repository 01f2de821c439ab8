/* The configs of an X screen, and which of them each visual stands for. They last as long as the process, since apps
 * use a GLXFBConfig on other connections than the one it came from. */
#pragma once

#include "client/libGL/glx/glx.h"

/* Empty if there is no such screen, or no server. */
const struct tgl_config_list *tgl_glx_configs(Display *display, int screen);

/* The same in an array that the caller frees. An app that looks for a visual's config takes the first with that visual,
 * so those that the visuals stand for come first. */
const struct tgl_fb_config **tgl_glx_configs_copy(Display *display, int screen, int *count);

/* NULL unless it is one of ours. */
const struct tgl_fb_config *tgl_glx_config_check(GLXFBConfig config);

/* NULL if the visual cannot show frames. */
const struct tgl_fb_config *tgl_glx_config_of_visual(Display *display, int screen, VisualID visual);

/* For the app to free. Where configs have to share a visual, it stands for this one from now on. */
XVisualInfo *tgl_glx_config_claim_visual(Display *display, const struct tgl_fb_config *config);
