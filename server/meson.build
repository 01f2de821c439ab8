subdir('render')

# A relative path keeps an installed tree working wherever it is moved.
worker_directory = run_command('realpath', '-ms', '--relative-to', get_option('prefix') / get_option('bindir'),
  get_option('prefix') / get_option('libexecdir') / 'telegl', check: true).stdout().strip()

handover_proto = custom_target('handover.pb-c',
  input: '../proto/handover.proto',
  output: ['handover.pb-c.c', 'handover.pb-c.h'],
  command: [protoc_c, '--proto_path=@SOURCE_ROOT@/proto', '--c_out=@OUTDIR@', '@SOURCE_ROOT@/proto/handover.proto'])

# The parts that stand alone, which the unit tests and the fuzzers use too.
config_sources = files('config/config.c', 'config/config_file.c', 'config/keys.c')
greeting_sources = files('gate/greeting.c')
server_part_deps = [control_dep, dependency('inih'), dependency('jansson'), libm]
server_parts_dep = declare_dependency(
  sources: handover_proto[1],
  link_with: static_library('server-parts', config_sources, greeting_sources,
    'gate/identity.c', 'gate/lockout.c', 'log.c', 'upgrade/handover.c', handover_proto, 'workers/devices.c',
    dependencies: server_part_deps),
  dependencies: server_part_deps)

telegld = executable('telegld',
  'listener.c', 'main.c', 'server.c', 'server_state.c',
  'admin/admin_socket.c', 'admin/agent.c', 'admin/metrics.c', 'admin/metrics_http.c',
  'check/calls.c', 'check/frames.c', 'check/guards.c', 'check/report.c', 'check/scenes.c', 'check/trial.c',
  'commands/check.c', 'commands/control.c', 'commands/init.c', 'commands/tenants.c',
  'gate/admission.c', 'gate/gate.c', 'gate/relay.c',
  'upgrade/snapshot.c', 'upgrade/takeover.c', 'upgrade/upgrade.c',
  'workers/fairness.c', 'workers/memory_watch.c', 'workers/session.c', 'workers/spawn.c', 'workers/worker.c',
  c_args: '-DTGL_WORKER_DIRECTORY="@0@"'.format(worker_directory),
  dependencies: [server_parts_dep, frames_dep, gl_common_dep, libseccomp, dependency('libmicrohttpd')],
  install: true)
