/* What a second start is spared: uploads, by the server's cache, and waits for programs, by the client's. */
#include <string.h>

#include "tests/e2e/programs/shaders.h"

enum { TEXTURES = 12, SIDE = 256, SIZE = 4 * SIDE * SIDE, PROGRAMS = 100, FRAMES = 40, BINARIES = 6 };

/* Each test's server and clients keep their caches in its scratch folder. */
static struct tgl_test_service server;

static void start_server(void) {
    server = tgl_test_server_start(NULL);
}

static void stop_server(void) {
    tgl_test_stop(&server.process);
}

TestSuite(second_start, .init = start_server, .fini = stop_server);

static struct tgl_test_stats run(const char *address, const char *name, const char *setting) {
    const char *path = tgl_test_scratch("stats.json");
    const struct tgl_test_process app =
        tgl_test_app_run(address, TGL_LIST("--stats", path), TGL_SCENARIO_COMMAND(name), TGL_LIST(setting));
    cr_assert(app.status == 0 && strstr(app.out, "through TeleGL"), "%s", tgl_test_describe(&app));
    return tgl_test_stats_read(path);
}

/* Overwrites the middle of each entry under the folder. */
static void damage(const char *folder) {
    const char *script = "for file; do printf 'ruin' | dd of=\"$file\" bs=1 conv=notrunc status=none "
                         "seek=$(($(stat -c %s \"$file\") / 2)) && echo \"$file\"; done";
    const struct tgl_test_process find =
        tgl_test_run(TGL_LIST("find", tgl_test_scratch(folder), "-type", "f", "-regex", ".*/[0-9a-f]*", "-not", "-path",
                              "*/shaders/*", "-exec", "sh", "-c", script, "sh", "{}", "+"),
                     NULL, TGL_TEST_PATIENCE_S);
    cr_assert(find.status == 0 && *find.out, "nothing was damaged: %s", tgl_test_describe(&find));
}

TGL_SCENARIO_APP(second_start, uploading_app) {
    const uint8_t *uploads[TEXTURES];
    GLuint textures[TEXTURES];
    for (int i = 0; i < TEXTURES; i++) {
        uploads[i] = tgl_test_noise(i, SIZE);
        textures[i] = tgl_test_texture(SIDE, SIDE, uploads[i]);
    }
    const uint8_t *vertices = tgl_test_noise(TEXTURES, 4 * SIZE);
    tgl_test_buffer(GL_ARRAY_BUFFER, 4 * SIZE, vertices);

    uint8_t *back = tgl_test_fenced(NULL, 4 * SIZE);
    for (int i = 0; i < TEXTURES; i++) {
        glGetTextureImage(textures[i], 0, GL_RGBA, GL_UNSIGNED_BYTE, SIZE, back);
        CHECK_BYTES(back, uploads[i], SIZE);
    }
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4 * SIZE, back);
    CHECK_BYTES(back, vertices, 4 * SIZE);
}

Test(second_start, uploads_a_tenth_at_most_and_a_damaged_entry_is_a_miss) {
    const uint64_t first = run(server.address, "second_start/uploading_app", NULL).bytes_sent;
    cr_assert_geq(first, (TEXTURES + 4) * SIZE);
    stop_server();
    start_server();
    cr_assert_leq(run(server.address, "second_start/uploading_app", NULL).bytes_sent, first / 10);
    damage("telegld");
    cr_assert_geq(run(server.address, "second_start/uploading_app", NULL).bytes_sent, (TEXTURES + 4) * SIZE);
    cr_assert_leq(run(server.address, "second_start/uploading_app", NULL).bytes_sent, first / 10);
}

/* Uploads a new picture in each frame: into a new texture as a loading screen does, or else as a video. */
TGL_SCENARIO_APP(second_start, app_with_frames, .surface = TGL_GLX_WINDOW) {
    for (int frame = 0; frame < FRAMES; frame++) {
        const bool is_loading = getenv("LOADING");
        const GLuint texture = tgl_test_texture(SIDE, SIDE, tgl_test_noise(frame + FRAMES * is_loading, SIZE));
        tgl_test_context_swap(&tgl_scenario_context);
        if (!is_loading)
            glDeleteTextures(1, &texture);
    }
    glFinish();
}

Test(second_start, has_what_a_loading_screen_uploaded_but_not_a_video) {
    const struct tgl_test_service display = tgl_test_display_start();
    setenv("DISPLAY", display.address, 1);
    run(server.address, "second_start/app_with_frames", "LOADING=1");
    cr_assert_lt(run(server.address, "second_start/app_with_frames", "LOADING=1").bytes_sent, SIZE);
    run(server.address, "second_start/app_with_frames", NULL);
    cr_assert_gt(run(server.address, "second_start/app_with_frames", NULL).bytes_sent, FRAMES / 2 * SIZE);
}

static int number_from(const char *variable, int otherwise) {
    const char *text = getenv(variable);
    return text ? (int)strtol(text, NULL, 10) : otherwise;
}

/* It checks each compile and link at once, as most apps do. */
TGL_SCENARIO_APP(second_start, linking_app) {
    const int slot = number_from("SLOT", 1), output = number_from("OUTPUT", 0);
    const uint64_t before = tgl_scenario_round_trips();
    for (int i = 0; i < number_from("PROGRAMS", PROGRAMS); i++) {
        const GLuint program = tgl_test_program(
            tgl_test_format(VERTEX_SHADER("in vec4 shade; uniform float gain%d;", "shade * gain%d"), i, i),
            SHOW_COLOUR);
        glBindAttribLocation(program, slot, "shade");
        glBindFragDataLocation(program, output, "result");
        tgl_test_link_and_use(program);
        CHECK_EQ(glGetAttribLocation(program, "shade"), slot);
        CHECK_EQ(glGetFragDataLocation(program, "result"), output);
        glUniform1f(glGetUniformLocation(program, tgl_test_format("gain%d", i)), 1);
    }
    CHECK_AT_MOST(tgl_scenario_round_trips() - before, number_from("MOST_ROUND_TRIPS", 3 * PROGRAMS));
    tgl_test_framebuffer(2);
    glReadBuffer(GL_COLOR_ATTACHMENT0 + output);
    glVertexAttrib4f(slot, 0, 1, 0, 1);
    CHECK_DRAWS(GREEN);
}

Test(second_start, of_100_known_programs_takes_5_round_trips_at_most) {
    run(server.address, "second_start/linking_app", NULL);
    /* Across a slow link no answer can have come before its question. */
    struct tgl_test_service link = tgl_test_slowlink_start(server.address, 20, 0);
    run(link.address, "second_start/linking_app", "MOST_ROUND_TRIPS=5");
    tgl_test_stop(&link.process);
}

Test(second_start, never_gets_a_stale_answer) {
    setenv("PROGRAMS", "3", 1);
    const char *const settings[] = {"SLOT=1", "SLOT=2", "OUTPUT=1", "SLOT=1"};
    for (size_t i = 0; i < TGL_COUNT(settings); i++)
        run(server.address, "second_start/linking_app", settings[i]);
    damage("cache");
    run(server.address, "second_start/linking_app", NULL);
}

static bool load_binary(GLuint program, const char *path) {
    static uint8_t bytes[1 << 20];
    GLenum format;
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    CHECK_EQ(fread(&format, sizeof format, 1, file), 1);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    CHECK_RAISES(GL_NO_ERROR, glProgramBinary(program, format, bytes, (GLsizei)size));
    return tgl_test_program_integer(program, GL_LINK_STATUS);
}

static void save_binary(GLuint program, const char *path) {
    static uint8_t bytes[1 << 20];
    GLenum format;
    GLsizei size = 0;
    glGetProgramBinary(program, sizeof bytes, &size, &format, bytes);
    FILE *file = fopen(path, "wb");
    CHECK(file && fwrite(&format, sizeof format, 1, file) && fwrite(bytes, (size_t)size, 1, file) && !fclose(file));
}

/* Keeps its programs' binaries on disk, as Qt does. */
TGL_SCENARIO_APP(second_start, app_with_binaries) {
    const uint64_t before = tgl_scenario_round_trips();
    int loaded = 0;
    GLint tint = -1;
    for (int i = 0; i < BINARIES; i++) {
        const char *path = tgl_test_format("%s%d", getenv("BINARIES"), i);
        GLuint program = glCreateProgram();
        if (load_binary(program, path)) {
            loaded++;
            glUseProgram(program);
        } else {
            program = tgl_test_link_and_use(
                tgl_test_program(tgl_test_format(VERTEX_SHADER("uniform vec4 tint%d;", "tint%d"), i, i), SHOW_COLOUR));
            save_binary(program, path);
        }
        tint = glGetUniformLocation(program, tgl_test_format("tint%d", i));
    }
    if (loaded)
        CHECK_AT_MOST(tgl_scenario_round_trips() - before, number_from("MOST_ROUND_TRIPS", 0));
    glUniform4f(tint, 0, 1, 0, 1);
    CHECK_EQ(loaded, getenv("MOST_ROUND_TRIPS") ? BINARIES : 0);
    CHECK_DRAWS(GREEN);
}

Test(second_start, waits_for_one_program_binary_only) {
    setenv("BINARIES", tgl_test_scratch("binary"), 1);
    struct tgl_test_service link = tgl_test_slowlink_start(server.address, 10, 0);
    run(link.address, "second_start/app_with_binaries", NULL);
    run(link.address, "second_start/app_with_binaries", "MOST_ROUND_TRIPS=1");
    tgl_test_stop(&link.process);
}

/* Says whether a source links, which depends on what the driver supports. */
TGL_SCENARIO_APP(second_start, probing_app) {
    const GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1,
                   TGL_LIST(GLSL(
                       420, void main() { gl_Position = vec4(0); })),
                   NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    CHECK_EQ(tgl_test_program_integer(program, GL_LINK_STATUS), number_from("LINKS", -1));
}

Test(second_start, on_another_driver_asks_again) {
    run(server.address, "second_start/probing_app", "LINKS=1");
    stop_server();
    setenv("MESA_GLSL_VERSION_OVERRIDE", "330", 1);
    /* Mesa's own cache does not know of the override, and Mesa 25 crashes when a shader from there fails to compile. */
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    start_server();
    run(server.address, "second_start/probing_app", "LINKS=0");
}
