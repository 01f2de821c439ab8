unit_sources += files(
  'address_test.c', 'batch_compression_test.c', 'compression_test.c', 'config_test.c', 'devices_test.c', 'link_test.c',
  'handover_test.c', 'lockout_test.c', 'memory_test.c',
  'outbox_test.c', 'sandbox_test.c') + sandbox_sources
unit_deps += [server_parts_dep, libseccomp]
