#include "server/render/session/format_info.h"

#include "common/util.h"
#include "proto/gl_driver.h"

#include <string.h>

enum { MOST_VALUES = 16, PRECISION_VALUES = 3 };

/* The sized formats that can be rendered to lie in these ranges. */
static const struct {
    GLenum first, last;
} format_ranges[] = {
    {GL_RGB4, GL_RGBA16},
    {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT32},
    {GL_R8, GL_RG32UI},
    {GL_RGBA32F, GL_LUMINANCE_ALPHA16F_ARB},
    {GL_DEPTH24_STENCIL8, GL_DEPTH24_STENCIL8},
    {GL_R11F_G11F_B10F, GL_SRGB8_ALPHA8},
    {GL_DEPTH_COMPONENT32F, GL_DEPTH32F_STENCIL8},
    {GL_STENCIL_INDEX1, GL_STENCIL_INDEX16},
    {GL_RGB565, GL_RGB565},
    {GL_RGBA32UI, GL_RGB8I},
    {GL_R8_SNORM, GL_RGBA16_SNORM},
    {GL_RGB10_A2UI, GL_RGB10_A2UI},
};

static void append(Tgl__ContextInfo *info, GLenum target, GLenum format, const GLint *values, size_t count) {
    Tgl__FormatAnswer *answer = TGL_NEW(Tgl__FormatAnswer);
    tgl__format_answer__init(answer);
    answer->target = target;
    answer->format = format;
    answer->n_values = count;
    answer->values = memcpy(tgl_checked(calloc(count + 1, sizeof *values)), values, count * sizeof *values);
    info->formats = tgl_checked(realloc(info->formats, (info->n_formats + 1) * sizeof(void *)));
    info->formats[info->n_formats++] = answer;
}

/* A function that the driver lacks writes nothing, so each of these starts from a value that is no answer. */
static void add_sample_counts(Tgl__ContextInfo *info, GLenum format) {
    GLint count = -1, samples[MOST_VALUES] = {0};
    tglr_gl.GetInternalformativ(GL_RENDERBUFFER, format, GL_NUM_SAMPLE_COUNTS, 1, &count);
    if (count > 0 && count <= MOST_VALUES)
        tglr_gl.GetInternalformativ(GL_RENDERBUFFER, format, GL_SAMPLES, count, samples);
    if (!tglr_gl.GetError() && count >= 0 && count <= MOST_VALUES)
        append(info, GL_RENDERBUFFER, format, samples, (size_t)count);
}

static void add_precision(Tgl__ContextInfo *info, GLenum stage, GLenum format) {
    GLint values[PRECISION_VALUES] = {-1};
    tglr_gl.GetShaderPrecisionFormat(stage, format, values, values + 2);
    if (!tglr_gl.GetError() && values[0] >= 0)
        append(info, stage, format, values, PRECISION_VALUES);
}

void tglr_formats_describe(Tgl__ContextInfo *info) {
    tglr_gl.GetError();
    for (size_t i = 0; i < TGL_COUNT(format_ranges); i++)
        for (GLenum format = format_ranges[i].first; format <= format_ranges[i].last; format++)
            add_sample_counts(info, format);
    for (GLenum format = GL_LOW_FLOAT; format <= GL_HIGH_INT; format++) {
        add_precision(info, GL_VERTEX_SHADER, format);
        add_precision(info, GL_FRAGMENT_SHADER, format);
    }
}

void tglr_formats_release(Tgl__ContextInfo *info) {
    for (size_t i = 0; i < info->n_formats; i++) {
        free(info->formats[i]->values);
        free(info->formats[i]);
    }
    free(info->formats);
}
