subdir('frames')
subdir('host')

renderer_sources = files(
  'device/device.c', 'device/driver_context.c', 'device/errors.c', 'device/identity.c', 'device/worker.c',
  'calls/cache.c', 'calls/call.c', 'calls/downloads.c', 'calls/inputs.c', 'calls/pixel_store.c', 'calls/results.c',
  'calls/slots.c',
  'surfaces/readback.c', 'surfaces/surface.c',
  'gl/accumulation.c', 'gl/activation.c', 'gl/answers.c', 'gl/array_state.c', 'gl/bindings.c', 'gl/buffer.c',
  'gl/classes.c', 'gl/client_arrays.c', 'gl/default_framebuffer.c', 'gl/error_reports.c', 'gl/feedback.c', 'gl/flip.c',
  'gl/framebuffer.c', 'gl/image.c', 'gl/lifetime.c', 'gl/list.c', 'gl/mapping.c', 'gl/mapping_v1.c', 'gl/object.c',
  'gl/primitive.c', 'gl/program.c', 'gl/query.c', 'gl/reflection.c', 'gl/render_mode.c', 'gl/renderbuffer.c',
  'gl/read_ahead.c',
  'gl/scrub.c', 'gl/spare_alpha.c', 'gl/storage.c', 'gl/sync.c', 'gl/texture.c', 'gl/texture_level.c',
  'gl/uniform_list.c', 'gl/vertex_array.c',
  'session/batch.c', 'session/context.c', 'session/context_info.c', 'session/format_info.c',
  'session/renderer.c', 'session/reset.c',
  'session/session.c')
renderer_deps = [gl_common_dep, link_dep, libm, frame_sender_deps, dependency('egl')]
renderer_dep = declare_dependency(
  link_with: [
    static_library('renderer', renderer_sources, frame_sender_sources, dependencies: renderer_deps),
    static_library('decoders', gl_decoders_source, c_args: gl_generated_args, dependencies: renderer_deps)],
  dependencies: renderer_deps)

telegl_worker = executable('telegl-worker', host_sources,
  dependencies: [renderer_dep, host_deps],
  install: true, install_dir: get_option('libexecdir') / 'telegl')
