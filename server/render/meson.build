subdir('frames')
subdir('host')

renderer_sources = files(
  'context.c', 'context_info.c', 'device.c', 'renderer.c', 'session.c',
  'calls/cache.c', 'calls/call.c', 'calls/downloads.c', 'calls/inputs.c', 'calls/results.c', 'calls/slots.c',
  'gl/answers.c', 'gl/array_state.c', 'gl/arrays.c', 'gl/errors.c', 'gl/fences.c', 'gl/images.c', 'gl/lists.c',
  'gl/mapping.c', 'gl/maps.c', 'gl/memory.c', 'gl/names.c', 'gl/queries.c', 'gl/records.c', 'gl/reflect.c', 'gl/scrub.c',
  'gl/textures.c',
  'surfaces/accumulation.c', 'surfaces/flip.c', 'surfaces/framebuffer.c', 'surfaces/readback.c',
  'surfaces/spare_alpha.c', 'surfaces/surface.c')
renderer_deps = [gl_common_dep, link_dep, libm, frame_sender_deps, dependency('egl')]
renderer_dep = declare_dependency(
  link_with: [
    static_library('renderer', renderer_sources, frame_sender_sources, dependencies: renderer_deps),
    static_library('decoders', gl_decoders_source, c_args: gl_generated_args, dependencies: renderer_deps)],
  dependencies: renderer_deps)

telegl_worker = executable('telegl-worker', host_sources,
  dependencies: [renderer_dep, host_deps],
  install: true, install_dir: get_option('libexecdir') / 'telegl')
