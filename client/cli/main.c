/* telegl runs apps through a render server, and keeps the logins for that. */
#include "client/cli/cli.h"
#include "common/descriptor.h"

#include <getopt.h>
#include <string.h>

static const char help[] =
    "Usage: telegl run [OPTIONS] [--] APP [ARGS...]   run an app with its OpenGL on a server\n"
    "       telegl login [--server ADDRESS] [--ca FILE]  store the connection string on standard input\n"
    "       telegl logout --server ADDRESS\n"
    "       telegl doctor [--server ADDRESS]          check each step from here to a rendered frame\n"
    "       telegl --help | --version\n\n"
    "Options of run:\n"
    "  --server ADDRESS     HOST:PORT, [IPV6]:PORT or unix:PATH; else $TELEGL_SERVER, else a private server\n"
    "  --stats FILE         write calls, round trips, bytes and frames as JSON\n"
    "  --save-frames DIR    write each frame as a PNG\n"
    "  --quality Q          auto, lossless, or 1 to 100 (auto)\n"
    "  --errors MODE        auto, exact or deferred: when glGetError may answer before the server has (auto)\n"
    "  --finish MODE        auto, or exact: a glFinish waits even if it comes in every frame (auto)\n"
    "  --max-fps N          let each window swap at most N times a second, from 1 to 1000\n"
    "  --reconnect-time T   how long to try to get a lost server back, such as 90s; 0 fails at once (5min)\n"
    "  --hud                show frame rate, lag, bandwidth and quality in the window\n\n"
    "Options of login:\n"
    "  --server ADDRESS     reach the server here, and not at the address in the string\n"
    "  --ca FILE            trust this CA, or `system` for the system's, and not the string's fingerprint\n\n"
    "Examples:\n"
    "  telegl run glxgears\n"
    "  ssh gpu.example.org sudo telegld tenant add alice | telegl login\n"
    "  telegl run --server gpu.example.org:7460 --hud -- glmark2 --fullscreen\n";

static const struct command {
    const char *name, *option_codes;
    int (*run)(const struct tgl_options *options);
} commands[] = {
    {"run", "stfqenmru", tgl_command_run},
    {"login", "sc", tgl_command_login},
    {"logout", "s", tgl_command_logout},
    {"doctor", "s", tgl_command_doctor},
};

static _Noreturn void reject_usage(void) {
    fputs("Try `telegl --help`.\n", stderr);
    exit(TGL_EXIT_USAGE);
}

/* With no command, only --help and --version are known. */
static void read_options(int argc, char **argv, const char *codes, struct tgl_options *options) {
    static const struct option known[] = {
        {"server", required_argument, NULL, 's'},
        {"stats", required_argument, NULL, 't'},
        {"save-frames", required_argument, NULL, 'f'},
        {"quality", required_argument, NULL, 'q'},
        {"errors", required_argument, NULL, 'e'},
        {"finish", required_argument, NULL, 'n'},
        {"hud", no_argument, NULL, 'u'},
        {"max-fps", required_argument, NULL, 'm'},
        {"reconnect-time", required_argument, NULL, 'r'},
        {"ca", required_argument, NULL, 'c'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {0},
    };
    argv[0] = "telegl";
    optind = 0;
    for (int code, index = 0; (code = getopt_long(argc, argv, "+h", known, &index)) != -1;) {
        switch (code) {
        case 's': options->server = optarg; break;
        case 't': options->stats = optarg; break;
        case 'f': options->save_frames = optarg; break;
        case 'q': options->quality = optarg; break;
        case 'e': options->errors = optarg; break;
        case 'n': options->finish = optarg; break;
        case 'm': options->max_fps = optarg; break;
        case 'r': options->reconnect_time = optarg; break;
        case 'u': options->hud = true; break;
        case 'c': options->ca = optarg; break;
        case 'h': fputs(help, stdout); exit(0);
        case 'v': puts("telegl " TGL_VERSION); exit(0);
        default: reject_usage();
        }
        if (!strchr(codes, code)) {
            tgl_say("--%s does not belong here", known[index].name);
            reject_usage();
        }
    }
    options->words = argv + optind;
}

int main(int argc, char **argv) {
    TGL_AVOID_STDIO; /* The app still finds closed what was closed for us. */
    struct tgl_options options = {0};
    read_options(argc, argv, "", &options);
    char **words = options.words;
    for (const struct command *command = commands; *words && command < commands + TGL_COUNT(commands); command++) {
        if (strcmp(*words, command->name) != 0)
            continue;
        read_options((int)(argv + argc - words), words, command->option_codes, &options);
        if ((*options.words != NULL) == (command->run == tgl_command_run))
            return command->run(&options);
        if (command->run == tgl_command_login)
            tgl_say("login reads the connection string from standard input, since others can see a command line");
        else
            tgl_say("%s %s", command->name, *options.words ? "takes no argument" : "needs an app");
        reject_usage();
    }
    tgl_say("the commands are run, login, logout and doctor");
    reject_usage();
}
