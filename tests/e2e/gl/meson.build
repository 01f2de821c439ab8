e2e_sources += files(
  'cache_test.c', 'edge_test.c',
  'client_array_test.c',
  'default_framebuffer_test.c',
  'error_test.c',
  'fixed_function_test.c',
  'mapping_test.c',
  'modern_test.c',
  'pixel_test.c',
  'promises_test.c',
  'query_test.c',
  'completeness_test.c',
  'sharing_test.c',
  'state_mirror_test.c',
  'traffic_test.c',
  'waiting_test.c',
)
e2e_deps += gl_common_dep
