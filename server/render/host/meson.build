libseccomp = dependency('libseccomp')
control_proto = custom_target('control.pb-c',
  input: '../../../proto/control.proto',
  output: ['control.pb-c.c', 'control.pb-c.h'],
  command: [protoc_c, '--proto_path=@SOURCE_ROOT@/proto', '--c_out=@OUTDIR@', '@SOURCE_ROOT@/proto/control.proto'])
control_dep = declare_dependency(
  sources: control_proto[1],
  link_with: static_library('control', 'control.c', 'gpu_memory.c', 'ledger.c', control_proto, dependencies: link_dep),
  dependencies: link_dep)

sandbox_sources = files('sandbox.c', 'sandbox_files.c', 'sandbox_refusals.c', 'sandbox_syscalls.c')
host_sources = files('main.c', 'supervisor.c') + sandbox_sources
host_deps = [control_dep, libseccomp]
