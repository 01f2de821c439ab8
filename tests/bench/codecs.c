/* Passes captured frames through a codec and back, and prints the mean bytes, PSNR, and CPU seconds of encoding and of
 * decoding for a frame. The first frames only warm the codec up.
 *
 *     codecs jpeg|x264|openh264 SETTING WIDTH HEIGHT FILE.bgra...
 *
 * The setting is TeleGL's quality, or H.264's QP. H.264 runs on one thread at its fastest, as constrained baseline
 * with no delay; OpenH264 decodes both, and libjpeg-turbo converts the colours. */
#include "common/frames/decoder.h"
#include "common/frames/encoder.h"
#include "common/frames/kernels.h"
#include "common/util.h"
#include "tests/bench/x264_encoder.h"

#include <math.h>
#include <string.h>
#include <time.h>
#include <turbojpeg.h>
#include <wels/codec_api.h>

enum { WARM_UP_FRAMES = 20 };

static int setting, width, height;
static struct tgl_picture source, seen;
static uint8_t *planes[3], *stream;
static struct totals { double bytes, error, seconds, decoding_seconds; } totals;

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void require(bool condition, const char *step) {
    if (!condition) {
        fprintf(stderr, "codecs: cannot %s\n", step);
        exit(1);
    }
}

static uint8_t *reserve(TGL_UNUSED void *user, TGL_UNUSED size_t capacity) {
    return stream;
}

static void decode_part(void *decoder, Tgl__FramePart *part, size_t size) {
    static struct tgl_damage damage;
    double start = cpu_seconds();
    require(!tgl_frame_decode(decoder, part, stream, size, &seen, &damage), "decode a part");
    totals.decoding_seconds += cpu_seconds() - start;
    totals.bytes += (double)(size + tgl__frame_part__get_packed_size(part));
}

static void pass_jpeg(void) {
    static struct tgl_frame_encoder *encoder;
    if (!encoder)
        encoder = tgl_frame_encoder_new(
            tgl_part_writer_new((struct tgl_part_sink){reserve, decode_part, tgl_frame_decoder_new()}), source.width,
            source.height);
    tgl_frame_encoder_take(encoder, &source, false);
    tgl_frame_encoder_write(
        encoder, (struct tgl_coding){.encoding = TGL__FRAME_PART__ENCODING__JPEG, .quality = (uint32_t)setting}, 0);
}

static void convert_to_planes(void) {
    static tjhandle converter;
    converter = converter ? converter : tjInitCompress();
    tjEncodeYUVPlanes(converter, source.top, width, 0, height, TJPF_BGRA, planes, NULL, TJSAMP_420, 0);
}

static void decode_h264(const uint8_t *bytes, int size) {
    static ISVCDecoder *decoder;
    static tjhandle converter;
    if (!decoder) {
        require(WelsCreateDecoder(&decoder) == 0 && (*decoder)->Initialize(decoder, &(SDecodingParam){0}) == 0,
                "start the decoder");
        converter = tjInitDecompress();
    }
    double start = cpu_seconds();
    uint8_t *decoded[3] = {0};
    SBufferInfo info = {0};
    require((*decoder)->DecodeFrameNoDelay(decoder, bytes, size, decoded, &info) == dsErrorFree && info.iBufferStatus,
            "decode a frame");
    const int *strides = info.UsrData.sSystemBuffer.iStride;
    tjDecodeYUVPlanes(converter, (const uint8_t **)decoded, (int[]){strides[0], strides[1], strides[1]}, TJSAMP_420,
                      seen.top, width, 0, height, TJPF_BGRA, 0);
    totals.decoding_seconds += cpu_seconds() - start;
    totals.bytes += size;
}

static void pass_x264(void) {
    const uint8_t *bytes;
    convert_to_planes();
    int size = tgl_x264_encode(planes, width, height, setting, &bytes);
    require(size > 0, "encode a frame");
    decode_h264(bytes, size);
}

static void pass_openh264(void) {
    static ISVCEncoder *encoder;
    if (!encoder) {
        SEncParamExt options;
        require(WelsCreateSVCEncoder(&encoder) == 0, "start the encoder");
        (*encoder)->GetDefaultParams(encoder, &options);
        options.iPicWidth = options.sSpatialLayers[0].iVideoWidth = width;
        options.iPicHeight = options.sSpatialLayers[0].iVideoHeight = height;
        options.iRCMode = RC_OFF_MODE;
        options.iComplexityMode = LOW_COMPLEXITY;
        options.bEnableFrameSkip = options.bEnableAdaptiveQuant = options.bEnableSceneChangeDetect = false;
        options.sSpatialLayers[0].iDLayerQp = setting;
        require((*encoder)->InitializeExt(encoder, &options) == 0, "set the encoder up");
    }
    convert_to_planes();
    static SFrameBSInfo info;
    SSourcePicture picture = {
        videoFormatI420, {width, width / 2, width / 2}, {planes[0], planes[1], planes[2]}, width, height, 0};
    require((*encoder)->EncodeFrame(encoder, &picture, &info) == 0, "encode a frame");
    decode_h264(info.sLayerInfo[0].pBsBuf, info.iFrameSizeInBytes);
}

int main(int argc, char **argv) {
    require(argc > 5 + WARM_UP_FRAMES, "measure so few frames");
    void (*pass)(void) = strcmp(argv[1], "jpeg") == 0   ? pass_jpeg
                         : strcmp(argv[1], "x264") == 0 ? pass_x264
                                                        : pass_openh264;
    setting = (int)strtol(argv[2], NULL, 10);
    width = (int)strtol(argv[3], NULL, 10);
    height = (int)strtol(argv[4], NULL, 10);
    require(width > 0 && height > 0 && width % TGL_TILE == 0 && height % TGL_TILE == 0,
            "take a size that is not whole tiles");
    size_t pixels = (size_t)width * (size_t)height;
    source = seen =
        (struct tgl_picture){tgl_checked(calloc(pixels, 4)), (ptrdiff_t)width * 4, (uint32_t)width, (uint32_t)height};
    seen.top = tgl_checked(calloc(pixels, 4));
    stream = tgl_checked(malloc(1 << 20));
    for (size_t i = 0; i < 3; i++)
        planes[i] = tgl_checked(malloc(pixels));

    for (int frame = 0; frame < argc - 5; frame++) {
        FILE *file = fopen(argv[5 + frame], "rb");
        require(file && fread(source.top, 4, pixels, file) == pixels && fclose(file) == 0, "read a frame");
        if (frame == WARM_UP_FRAMES)
            totals = (struct totals){0};
        double start = cpu_seconds();
        pass();
        totals.seconds += cpu_seconds() - start;
        for (uint32_t y = 0; y < source.height; y += TGL_TILE)
            for (uint32_t x = 0; x < source.width; x += TGL_TILE)
                totals.error += tgl_kernels()->tile_distance(tgl_picture_at(&source, x, y), source.stride,
                                                             tgl_picture_at(&seen, x, y), seen.stride);
    }
    double frames = argc - 5 - WARM_UP_FRAMES;
    printf("%.0f %.2f %.6f %.6f\n", totals.bytes / frames,
           10 * log10(255.0 * 255 * 3 * (double)pixels * frames / (totals.error + 1)),
           (totals.seconds - totals.decoding_seconds) / frames, totals.decoding_seconds / frames);
    return 0;
}
