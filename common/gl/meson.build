gl_headers_dep = declare_dependency(
  sources: gl_headers,
  dependencies: [proto_dep, dependency('gl').partial_dependency(compile_args: true)])
gl_common_dep = declare_dependency(
  link_with: static_library('gl-common',
    'draw_extent.c', 'extensions.c', 'pixel_layout.c', 'pnames.c', 'runs.c', 'sizes.c', '../id_map.c', '../store.c',
    gl_tables_source,
    dependencies: [gl_headers_dep, dependency('libxxhash').partial_dependency(compile_args: true)],
    pic: true),
  dependencies: [gl_headers_dep, descriptor_dep])
