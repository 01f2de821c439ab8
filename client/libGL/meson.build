subdir('present')
subdir('glx')
subdir('egl')

core_sources = files(
  'context/context.c', 'context/images.c', 'entry_points.c', '../say.c',
  'state/array_queries.c', 'state/arrays.c', 'state/bindings.c', 'state/buffers.c', 'state/client_attributes.c',
  'state/debug.c', 'state/drawable.c', 'state/draws.c', 'state/errors.c', 'state/lists.c', 'state/maps.c',
  'state/mirror.c', 'state/names.c', 'state/program_cache.c', 'state/programs.c', 'state/queries.c',
  'state/reflection.c', 'state/setters.c', 'state/shapes.c',
  'state/strings.c', 'state/syncs.c', 'state/variable_names.c',
  'state/write_watch.c',
  'stream/batch.c', 'stream/blobs.c', 'stream/cache_index.c', 'stream/counters.c', 'stream/mailbox.c',
  'stream/readable.c', 'stream/session.c', 'stream/slots.c')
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
