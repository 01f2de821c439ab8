/* The steps that follow a frame from the swap to the client's picture. Each time runs from the swap of a finished
 * picture to the arrival of the frame's last part, and is the least of a few frames. */
#include "common/clock.h"
#include "common/frames/decoder.h"
#include "common/message.h"
#include "server/check/steps.h"

#include <math.h>

enum { WIDTH = TGL_FRAME_WIDTH, HEIGHT = TGL_FRAME_HEIGHT, FRAMES = 4, JPEG_QUALITY = 80, JPEG_TOLERANCE = 48 };

/* Red rises to the right and green upwards. Blue is the frame's own, so that every tile can be made to change. */
static const char vertex_shader[] =
    "layout(location = 1) in float frame_blue; flat out float blue;\n"
    "void main() {\n"
    "    gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1);\n"
    "    blue = frame_blue;\n"
    "}";
static const char fragment_shader[] =
    "flat in float blue; out vec4 colour;\n"
    "void main() { colour = vec4(vec3(floor(gl_FragCoord.xy / vec2(5, 3)), blue) / 255.0, 1); }";

struct viewer {
    struct tgl_frame_decoder *decoder;
    struct tgl_picture canvas;
    struct tgl_damage damage;
};

static void send_frame_message(struct tgl_trial *trial, Tgl__FrameMessage message) {
    tgl_trial_send(trial, TGL_MESSAGE(FRAMES, frames, &message), NULL);
}

static void send_receipt(struct tgl_trial *trial) {
    Tgl__FrameReceipt receipt = TGL__FRAME_RECEIPT__INIT;
    receipt.arrival_us = tgl_now_ns() / 1000;
    Tgl__FrameMessage message = TGL__FRAME_MESSAGE__INIT;
    message.body_case = TGL__FRAME_MESSAGE__BODY_RECEIPT;
    message.receipt = &receipt;
    send_frame_message(trial, message);
}

/* Returns the parts up to the last of that frame, as a list. */
static struct tgl_packet *receive_parts(struct tgl_step_run *run, uint64_t sequence) {
    struct tgl_packet *first = NULL, **last = &first;
    for (struct tgl_packet *packet; (packet = tgl_trial_receive(run->trial, TGL__MESSAGE__BODY_FRAMES));) {
        const Tgl__FrameMessage *message = packet->message->frames;
        const Tgl__FramePart *part = message->body_case == TGL__FRAME_MESSAGE__BODY_PART ? message->part : NULL;
        if (part && part->wants_receipt)
            send_receipt(run->trial);
        if (!part || part->surface != run->surface) { /* An earlier step's picture may still be made exact. */
            tgl_packet_free(packet);
            continue;
        }
        packet->next = NULL;
        *last = packet;
        last = &packet->next;
        if (part->last && part->sequence == sequence)
            break;
    }
    return first;
}

static double show_frame(struct tgl_step_run *run, struct viewer *viewer, uint64_t sequence) {
    Tgl__SurfacePresent present = TGL__SURFACE_PRESENT__INIT;
    present.surface = run->surface;
    present.sequence = sequence;
    const uint64_t start_ns = tgl_now_ns();
    tgl_trial_send(run->trial, TGL_MESSAGE(SURFACE_PRESENT, surface_present, &present), NULL);
    struct tgl_packet *packet = receive_parts(run, sequence);
    const uint64_t spent_ns = tgl_now_ns() - start_ns;
    for (struct tgl_packet *next; packet; packet = next) {
        const char *fault = tgl_frame_decode(viewer->decoder, packet->message->frames->part, packet->payload,
                                             packet->payload_size, &viewer->canvas, &viewer->damage);
        if (fault)
            tgl_trial_fail(run->trial, "a frame cannot be decoded: %s", fault);
        next = packet->next;
        tgl_packet_free(packet);
    }
    return (double)spent_ns / (double)TGL_NS_PER_MS;
}

static void check_frame(struct tgl_trial *trial, const struct tgl_picture *canvas, int blue, int tolerance) {
    for (int y = 0; y < HEIGHT && !*trial->failure; y++) {
        const uint8_t *pixel = tgl_picture_at(canvas, 0, (uint32_t)y);
        const int green = (HEIGHT - 1 - y) / 3;
        for (int x = 0; x < WIDTH; x++, pixel += 4) {
            if (abs(pixel[2] - x / 5) > tolerance || abs(pixel[1] - green) > tolerance ||
                abs(pixel[0] - blue) > tolerance)
                tgl_trial_fail(trial, "the frame's pixel at %d,%d is %02x%02x%02x, and should be %02x%02x%02x", x, y,
                               pixel[2], pixel[1], pixel[0], x / 5, green, blue);
        }
    }
}

/* A quality of 0 is lossless. With a blue step of 0, no tile changes after the first frame, so nothing is encoded. */
static void measure(struct tgl_step_run *run, const char *name, uint32_t quality, int blue_step) {
    struct tgl_trial *trial = run->trial;
    Tgl__FrameOptions options = TGL__FRAME_OPTIONS__INIT;
    options.mode = quality ? TGL__FRAME_OPTIONS__MODE__FIXED : TGL__FRAME_OPTIONS__MODE__LOSSLESS;
    options.quality = quality;
    Tgl__FrameMessage message = TGL__FRAME_MESSAGE__INIT;
    message.body_case = TGL__FRAME_MESSAGE__BODY_OPTIONS;
    message.options = &options;
    send_frame_message(trial, message);
    tgl_trial_use_program(trial, vertex_shader, fragment_shader);
    const GLuint array = GL_NEW(glGenVertexArrays);
    GL(glBindVertexArray, array);

    static_assert(WIDTH % TGL_TILE == 0 && HEIGHT % TGL_TILE == 0, "a canvas has whole tiles");
    struct viewer *viewer = TGL_NEW(struct viewer);
    viewer->decoder = tgl_frame_decoder_new();
    viewer->canvas = (struct tgl_picture){tgl_checked(calloc((size_t)WIDTH * HEIGHT, 4)), WIDTH * 4, WIDTH, HEIGHT};
    double least_ms = INFINITY;
    for (int frame = 0; frame < FRAMES; frame++) {
        GL(glClear, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        GL(glVertexAttrib1f, 1, FLOAT(frame * blue_step));
        GL(glDrawArrays, GL_TRIANGLES, 0, 3);
        tgl_trial_error(trial);
        const double ms = show_frame(run, viewer, (uint64_t)frame + 1);
        least_ms = frame ? TGL_MIN(least_ms, ms) : least_ms;
    }
    check_frame(trial, &viewer->canvas, (FRAMES - 1) * blue_step, quality ? JPEG_TOLERANCE : 1);
    tgl_frame_decoder_free(viewer->decoder);
    free(viewer->canvas.top);
    free(viewer);
    if (*trial->failure)
        return;
    json_object_set_new(run->measures, name, json_real(least_ms));
    tgl_fail(run->summary, "%.1f ms to %s a frame of %dx%d", least_ms, run->summary, WIDTH, HEIGHT);
}

enum { BLUE_STEP = UINT8_MAX / (FRAMES - 1) };

static void measure_readback(struct tgl_step_run *run) {
    measure(run, "readback_ms", 0, 0);
}

static void measure_lossless(struct tgl_step_run *run) {
    measure(run, "lossless_ms", 0, BLUE_STEP);
}

static void measure_jpeg(struct tgl_step_run *run) {
    measure(run, "jpeg_ms", JPEG_QUALITY, BLUE_STEP);
}

const struct tgl_step tgl_frame_steps[] = {
    {"readback", "read and compare", measure_readback, .api = TGL_TRIAL_MODERN, .sends_frames = true},
    {"lossless", "read, compress and send", measure_lossless, .api = TGL_TRIAL_MODERN, .sends_frames = true},
    {"jpeg", "read, encode and send", measure_jpeg, .api = TGL_TRIAL_MODERN, .sends_frames = true},
    {0},
};
