#include "client/libGL/present/frame_file.h"

#include "client/libGL/stream/session.h"
#include "common/descriptor.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <png.h>
#include <string.h>
#include <unistd.h>

static void leave_quietly(png_structp png, TGL_UNUSED png_const_charp message) {
    png_longjmp(png, 1);
}

static bool write_png(FILE *file, const struct tgl_picture *picture, bool has_alpha) {
    png_structp png = tgl_checked(png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, leave_quietly, NULL));
    png_infop info = tgl_checked(png_create_info_struct(png));
    if (setjmp(png_jmpbuf(png))) {
        png_destroy_write_struct(&png, &info);
        return false;
    }
    png_init_io(png, file);
    /* The app waits for this, so speed counts for more than size. */
    png_set_compression_level(png, 1);
    png_set_filter(png, 0, PNG_FILTER_SUB);
    png_set_IHDR(png, info, picture->width, picture->height, 8, has_alpha ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    png_set_bgr(png);
    if (!has_alpha)
        png_set_filler(png, 0, PNG_FILLER_AFTER);
    for (uint32_t y = 0; y < picture->height; y++)
        png_write_row(png, tgl_picture_at(picture, 0, y));
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    return true;
}

static bool write_file(const char *path, const struct tgl_picture *picture, bool has_alpha) {
    TGL_AVOID_STDIO;
    FILE *file = fopen(path, "wbe");
    if (!file)
        return false;
    bool written = write_png(file, picture, has_alpha);
    return fclose(file) == 0 && written;
}

void tgl_frame_file_save(const struct tgl_picture *picture, bool has_alpha, uint32_t surface, uint64_t sequence) {
    static bool failed;
    const char *directory = getenv("TELEGL_SAVE_FRAMES");
    if (!directory || !*directory || failed)
        return;
    char path[PATH_MAX], draft[PATH_MAX + 8];
    snprintf(path, sizeof path, "%s/frame-%d-%" PRIu32 "-%06" PRIu64 ".png", directory, getpid(), surface, sequence);
    snprintf(draft, sizeof draft, "%s.part", path);
    failed = !write_file(draft, picture, has_alpha) || rename(draft, path) != 0;
    if (failed) {
        tgl_say("cannot save %s: %s; no more frames are saved", path, strerror(errno));
        unlink(draft);
    }
}
