#include "common/frames/jpeg_writer.h"

#include "common/frames/kernels.h"
#include "common/util.h"

#include <jpeglib.h>
#include <math.h>
#include <turbojpeg.h>

/* Coarser steps for a block's mean would show as a grid in smooth shading. */
enum { MAX_MEAN_STEP = 16 };

struct tgl_jpeg_writer {
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    tjhandle reader;
};

struct tgl_jpeg_writer *tgl_jpeg_writer_new(void) {
    struct tgl_jpeg_writer *writer = TGL_NEW(struct tgl_jpeg_writer);
    writer->jpeg.err = jpeg_std_error(&writer->errors);
    jpeg_create_compress(&writer->jpeg);
    writer->jpeg.in_color_space = JCS_EXT_BGRX;
    writer->jpeg.input_components = 4;
    jpeg_set_defaults(&writer->jpeg);
    writer->jpeg.write_JFIF_header = FALSE;
    /* Colour keeps its full resolution: halving it smears thin coloured lines at any quality. */
    for (size_t i = 0; i < 3; i++) {
        writer->jpeg.comp_info[i].h_samp_factor = writer->jpeg.comp_info[i].v_samp_factor = 1;
        writer->jpeg.comp_info[i].quant_tbl_no = 0;
    }
    writer->reader = tgl_checked(tjInitDecompress());
    return writer;
}

void tgl_jpeg_writer_free(struct tgl_jpeg_writer *writer) {
    jpeg_destroy_compress(&writer->jpeg);
    tjDestroy(writer->reader);
    free(writer);
}

double tgl_jpeg_step(double quality) {
    double loss = 100 - quality;
    return 1 + loss / 2 + loss * loss / 150;
}

double tgl_jpeg_quality(double step) {
    return 100 - 75 * (sqrt(0.25 + (step - 1) * 4 / 150) - 0.5);
}

size_t tgl_jpeg_bound(uint32_t tiles) {
    return tjBufSize(TGL_TILE, (int)tiles * TGL_TILE, TJSAMP_444);
}

/* The usual tables are made for photographs. Flat ones keep the sharp edges of rendered pictures in fewer bytes. */
static void set_table(struct jpeg_compress_struct *jpeg, double step) {
    unsigned table[DCTSIZE2];
    for (size_t i = 0; i < DCTSIZE2; i++)
        table[i] = (unsigned)lround(step);
    table[0] = TGL_MIN(table[0], (unsigned)MAX_MEAN_STEP);
    jpeg_add_quant_table(jpeg, 0, table, 100, TRUE);
}

size_t tgl_jpeg_write(struct tgl_jpeg_writer *writer, const struct tgl_picture *sheet, uint32_t quality, uint8_t *to) {
    struct jpeg_compress_struct *jpeg = &writer->jpeg;
    jpeg->image_width = sheet->width;
    jpeg->image_height = sheet->height;
    set_table(jpeg, tgl_jpeg_step(quality));
    /* The Huffman tables are the standard's, which decoders assume when there are none. */
    for (size_t i = 0; i < 2; i++)
        jpeg->dc_huff_tbl_ptrs[i]->sent_table = jpeg->ac_huff_tbl_ptrs[i]->sent_table = TRUE;

    unsigned long size = tgl_jpeg_bound(sheet->width / TGL_TILE * (sheet->height / TGL_TILE));
    jpeg_mem_dest(jpeg, &to, &size);
    jpeg_start_compress(jpeg, FALSE);
    for (uint32_t top = 0; top < sheet->height; top += TGL_TILE) {
        JSAMPROW rows[TGL_TILE];
        for (uint32_t y = 0; y < TGL_TILE; y++)
            rows[y] = tgl_picture_at(sheet, 0, top + y);
        jpeg_write_scanlines(jpeg, rows, TGL_TILE);
    }
    jpeg_finish_compress(jpeg);
    return size;
}

uint64_t tgl_jpeg_measure_error(struct tgl_jpeg_writer *writer, const struct tgl_picture *sheet, const uint8_t *jpeg,
                                size_t size) {
    struct tgl_picture seen = *sheet;
    seen.top = tgl_checked(malloc((size_t)sheet->stride * sheet->height));
    tjDecompress2(writer->reader, jpeg, size, seen.top, (int)seen.width, (int)seen.stride, (int)seen.height, TJPF_BGRA,
                  TJFLAG_FASTUPSAMPLE);
    uint64_t error = 0;
    for (uint32_t y = 0; y < sheet->height; y += TGL_TILE)
        for (uint32_t x = 0; x < sheet->width; x += TGL_TILE)
            error += tgl_kernels()->tile_distance(tgl_picture_at(sheet, x, y), sheet->stride,
                                                  tgl_picture_at(&seen, x, y), seen.stride);
    free(seen.top);
    return error;
}
