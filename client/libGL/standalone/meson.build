registries = [gl_registry, import('fs').parent(gl_registry) / 'glx.xml']
exports_source = custom_target('gl-exports',
  input: 'unregistered.txt', output: 'exports.c',
  depend_files: [registries, files('../../../proto/generator/emit_exports.py', '../../../proto/generator/registry.py')],
  env: {'PYTHONPATH': meson.project_source_root() / 'proto'},
  command: [find_program('python3'), '-m', 'generator.emit_exports', registries,
            '--unregistered', '@INPUT@', '--out', '@OUTPUT@'])
# Each export is one jump, with nothing in it to debug or to sanitize.
exports = static_library('exports', exports_source,
  c_args: ['-O2', '-g0', '-fno-sanitize=all', '-Wno-missing-prototypes'], include_directories: root_include, pic: true)

standalone_directory = client_directory / 'standalone'
standalone_library = shared_library('GL', 'loader.c',
  link_whole: exports, link_with: client_library, link_args: '-Wl,-z,nodelete',
  include_directories: root_include,
  soversion: '1',
  install: true, install_dir: standalone_directory, install_rpath: '$ORIGIN/..')

# Apps that are linked the libglvnd way ask for these.
foreach name : ['libGLX.so.0', 'libOpenGL.so.0', 'libGLESv1_CM.so.1', 'libGLESv2.so.2']
  custom_target(name, output: name, build_by_default: true, depends: standalone_library,
    command: ['ln', '-sf', 'libGL.so.1', '@OUTPUT@'])
  install_symlink(name, pointing_to: 'libGL.so.1', install_dir: standalone_directory)
endforeach
