subdir('present')
subdir('glx')
subdir('egl')

core_sources = files(
  '../say.c',
  'context/context.c', 'context/entry_points.c', 'context/images.c', 'context/parts.c',
  'gl/array_queries.c', 'gl/attributes.c', 'gl/binding.c', 'gl/buffer.c', 'gl/buffer_data.c', 'gl/buffer_targets.c',
  'gl/client_attributes.c', 'gl/completeness.c', 'gl/drawable.c', 'gl/draws.c', 'gl/finish.c', 'gl/forms.c',
  'gl/framebuffer.c', 'gl/get.c', 'gl/get_string.c',
  'gl/immediate.c', 'gl/list.c', 'gl/mapping.c', 'gl/object.c', 'gl/pacing.c', 'gl/program.c',
  'gl/program_binary.c', 'gl/program_cache.c', 'gl/proxy.c', 'gl/raster_position.c', 'gl/read_ahead.c',
  'gl/program_queries.c', 'gl/query.c', 'gl/reflection.c', 'gl/renderbuffer.c', 'gl/selection.c', 'gl/sync.c',
  'gl/texture.c', 'gl/texture_calls.c', 'gl/texture_units.c', 'gl/transfers.c', 'gl/variable_names.c',
  'gl/vertex_array.c',
  'state/answers.c', 'state/asked_state.c',
  'state/audit.c', 'state/calls.c', 'state/debug.c', 'state/errors.c', 'state/functions.c',
  'state/key.c', 'state/lighting.c', 'state/limits.c', 'state/matrices.c', 'state/mirror.c', 'state/pixel_store.c',
  'state/patience.c', 'state/prediction.c',
  'state/property.c', 'state/setters.c', 'state/state_table.c', 'state/strings.c', 'state/unchecked.c',
  'state/write_watch.c',
  'stream/blobs.c', 'stream/cache_folder.c', 'stream/differences.c',
  'stream/cache_index.c', 'stream/counters.c', 'stream/readable.c', 'stream/request.c',
  'stream/session.c', 'stream/slots.c', 'stream/stream.c')
client_deps = [gl_common_dep, link_dep, libm, present_deps, glx_deps, egl_deps]
client_encoders = static_library('encoders', gl_encoders_source,
  c_args: gl_generated_args, dependencies: client_deps, pic: true)
client_core = static_library('client-core', core_sources, present_sources, dependencies: client_deps, pic: true)

# GLX and EGL are one library, so that a process has one connection. Its threads outlive dlclose().
client_directory = get_option('libdir') / 'telegl'
client_library = shared_library('GLX_telegl', glx_sources, egl_sources,
  link_whole: [client_core, client_encoders],
  dependencies: client_deps,
  link_args: ['-Wl,-z,nodelete', '-Wl,--exclude-libs,ALL'],
  soversion: '0',
  install: true, install_dir: client_directory)
import('fs').copyfile('telegl_egl.json', install: true, install_dir: client_directory)

# See client/preload/preload.h. It gets into programs that have no sanitizer's runtime, and its own calls stay inside it.
shared_module('telegl_preload', '../preload/exec.c', '../preload/vendor.c',
  include_directories: root_include,
  link_args: ['-Wl,-soname,libGLX_telegl.so.0', '-Wl,-Bsymbolic-functions'],
  override_options: ['b_sanitize=none'],
  install: true, install_dir: client_directory)
subdir('standalone')
