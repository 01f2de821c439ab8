/* telegld, the render server.
 *
 * It is one thread on a libuv loop, and never loads a GL driver. It reads a connection's Hello (gate/), checks the
 * token and the quotas, and passes the socket to a telegl-worker process that serves that session alone (workers/).
 * From then on the client and the worker talk directly; with TLS, a relay thread here stands between them, so that the
 * key never reaches a worker. A client whose connection broke comes through the gate again, to the same worker.
 * An upgrade replaces this program and keeps the workers (upgrade/). */
#include "server/commands/commands.h"
#include "server/config/keys.h"
#include "server/log.h"
#include "server/server.h"
#include "server/upgrade/upgrade.h"
#include "server/workers/devices.h"

#include <getopt.h>
#include <string.h>

enum { USAGE_STATUS = 2, MAX_OPTIONS = 64 };

static const struct command {
    const char *name, *verb, *argument;
    tgl_command *run;
} commands[] = {
    {"check", NULL, NULL, tgl_command_check},
    {"init", NULL, NULL, tgl_command_init},
    {"tenant", "add", "NAME", tgl_command_tenant_add},
    {"tenant", "token", "NAME", tgl_command_tenant_token},
    {"tenant", "remove", "NAME", tgl_command_tenant_remove},
    {"tenant", "list", NULL, tgl_command_tenant_list},
    {"sessions", NULL, NULL, tgl_command_sessions},
    {"top", NULL, NULL, tgl_command_top},
    {"kill", NULL, "ID", tgl_command_kill},
    {"drain", NULL, NULL, tgl_command_drain},
    {"reload", NULL, NULL, tgl_command_reload},
    {"upgrade", NULL, NULL, tgl_command_upgrade},
};

static void print_keys(const struct tgl_key *table) {
    for (const struct tgl_key *key = table; key->name; key++) {
        char flag[64];
        snprintf(flag, sizeof flag, "--%s %s", key->name, key->argument);
        printf("  %-31s %s", flag, key->help);
        printf(key->initial ? " (%s)\n" : "\n", key->initial);
    }
}

static void print_help(void) {
    puts("Usage: telegld [OPTIONS]              serve\n"
         "       telegld check [--json]         try each device through a sandboxed worker\n"
         "       telegld init [OPTIONS]         make a key, a certificate and a config\n"
         "       telegld tenant add NAME        print a new tenant's connection string; takes quotas\n"
         "       telegld tenant token NAME      revoke the token and print a new string\n"
         "       telegld tenant remove NAME\n"
         "       telegld tenant list\n"
         "       telegld sessions [--json]      list the running server's sessions\n"
         "       telegld top                    the same, live\n"
         "       telegld kill ID                end a session\n"
         "       telegld drain [--wait|--cancel]  take no new sessions\n"
         "       telegld reload                 read the config again, as SIGHUP does\n"
         "       telegld upgrade                start the installed program anew, and keep every session\n\n"
         "TeleGL's render server: it runs the OpenGL calls of remote apps, and sends their frames back.\n\n"
         "  --config FILE                   the config (/etc/telegl/telegld.conf, or ~/.config/telegl/ if not root)\n"
         "  --list-devices                  list the EGL devices\n"
         "  --help, --version\n\n"
         "Each of these is also a key of the config's [server] section:");
    print_keys(tgl_server_keys);
    puts("\nQuotas for each tenant, and keys of [defaults] and [tenant NAME]:");
    print_keys(tgl_quota_keys);
    puts("\nExamples:\n"
         "  telegld --listen 127.0.0.1:7460                     for this machine, with no set-up\n"
         "  telegld init --public-address gpu.example.org:7460  for a network, with TLS\n"
         "  telegld tenant add alice --memory 2GiB\n"
         "  telegld --metrics 127.0.0.1:9460");
}

static bool list_devices(TGL_UNUSED const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    static struct tgl_devices devices;
    if (!tgl_devices_find(&devices, error))
        return false;
    for (int i = 0; i < devices.count; i++) {
        const struct tgl_found_device *entry = &devices.entries[i];
        printf("%d  %-8s  %-20s  %s%s", i, entry->software ? "software" : "hardware", *entry->node ? entry->node : "-",
               entry->usable ? "" : "(cannot be used) ", entry->renderer);
        printf("%s%s%s%s\n", *entry->pci_address ? "  " : "", entry->pci_address, *entry->uuid ? "  " : "",
               entry->uuid);
    }
    return tgl_devices_select(&devices, "auto", error) != 0;
}

static _Noreturn void reject_usage(const char *problem) {
    if (problem)
        fprintf(stderr, "telegld: %s\n", problem);
    fputs("Try `telegld --help`.\n", stderr);
    exit(USAGE_STATUS);
}

/* Returns the command that an option stands for, or NULL. */
static tgl_command *read_options(int argc, char **argv, struct tgl_invocation *invocation) {
    struct option options[MAX_OPTIONS] = {
        {"config", required_argument, NULL, 'c'}, {"list-devices", no_argument, NULL, 'l'},
        {"json", no_argument, NULL, 'j'},         {"wait", no_argument, NULL, 'w'},
        {"cancel", no_argument, NULL, 'x'},       {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},      {TGL_TRIAL_OPTION, no_argument, NULL, 't'},
    };
    struct option *next = options;
    while (next->name)
        next++;
    const struct tgl_key *const tables[] = {tgl_server_keys, tgl_quota_keys};
    for (size_t i = 0; i < TGL_COUNT(tables); i++) {
        for (const struct tgl_key *key = tables[i]; key->name; key++, next++)
            *next = (struct option){key->name, required_argument, NULL, UCHAR_MAX + (int)(next - options)};
    }
    tgl_command *command = NULL;
    struct tgl_config_source *source = &invocation->source;
    for (int code, index; (code = getopt_long(argc, argv, "h", options, &index)) != -1;) {
        switch (code) {
        case 'c': source->path = optarg; break;
        case 'l': command = list_devices; break;
        case 'j': invocation->json = true; break;
        case 'w': invocation->wait = true; break;
        case 'x': invocation->cancel = true; break;
        case 't': invocation->is_trial = true; break;
        case 'h': print_help(); exit(0);
        case 'v': puts("telegld " TGL_VERSION); exit(0);
        case '?': reject_usage(NULL);
        default:
            if (source->flag_count == TGL_MAX_FLAGS)
                reject_usage("there are too many options");
            source->flags[source->flag_count].key = options[index].name;
            source->flags[source->flag_count++].value = optarg;
        }
    }
    return command;
}

static tgl_command *find_command(char **words, int count, struct tgl_invocation *invocation) {
    char problem[TGL_REASON_SIZE];
    tgl_fail(problem, "there is no command %s", words[0]);
    for (const struct command *command = commands; command < commands + TGL_COUNT(commands); command++) {
        if (strcmp(command->name, words[0]) != 0)
            continue;
        tgl_fail(problem, "%s takes add, token, remove or list", command->name);
        if (command->verb && (count < 2 || strcmp(command->verb, words[1]) != 0))
            continue;
        invocation->words = words + (command->verb ? 2 : 1);
        if (words + count - invocation->words == (command->argument ? 1 : 0))
            return command->run;
        tgl_fail(problem, "this command takes %s%s", command->argument ? "one " : "no argument",
                 command->argument ? command->argument : "");
        break;
    }
    reject_usage(problem);
}

int main(int argc, char **argv) {
    static struct tgl_invocation invocation;
    argv[0] = "telegld";
    tgl_command *command = read_options(argc, argv, &invocation);
    if (optind < argc)
        command = find_command(argv + optind, argc - optind, &invocation);
    if ((invocation.json && command != tgl_command_sessions && command != tgl_command_check) ||
        ((invocation.wait || invocation.cancel) && command != tgl_command_drain))
        reject_usage("--json is for sessions and check, and --wait and --cancel are for drain");
    if (!command)
        return tgl_server_run(&invocation.source, argv, invocation.is_trial);
    char error[TGL_REASON_SIZE];
    if (command(&invocation, error) && (fflush(stdout) == 0 || tgl_fail(error, "cannot write the output")))
        return 0;
    fprintf(stderr, "telegld: %s\n", error);
    return 1;
}
