#include "tests/bench/x264_encoder.h"

#include "common/util.h"

#include <x264.h>

int tgl_x264_encode(uint8_t *const planes[3], int width, int height, int qp, const uint8_t **bytes) {
    static x264_t *encoder;
    static x264_picture_t picture;
    if (!encoder) {
        x264_param_t options;
        x264_param_default_preset(&options, "ultrafast", "zerolatency");
        options.i_width = width;
        options.i_height = height;
        options.i_threads = 1;
        options.i_keyint_max = X264_KEYINT_MAX_INFINITE;
        options.i_log_level = X264_LOG_ERROR;
        options.rc.i_rc_method = X264_RC_CQP;
        options.rc.i_qp_constant = qp;
        x264_param_apply_profile(&options, "baseline");
        encoder = tgl_checked(x264_encoder_open(&options));
        x264_picture_init(&picture);
    }
    picture.img = (x264_image_t){X264_CSP_I420, 3, {width, width / 2, width / 2}, {planes[0], planes[1], planes[2]}};
    picture.i_pts++;
    x264_nal_t *units;
    int count, size = x264_encoder_encode(encoder, &units, &count, &picture, &(x264_picture_t){0});
    *bytes = size > 0 ? units->p_payload : NULL;
    return size;
}
