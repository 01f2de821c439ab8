protoc_c = find_program('protoc-c')
proto_files = files('link.proto', 'frames.proto', 'telegl.proto')
proto_sources = []
proto_headers = []
foreach name : ['link', 'frames', 'telegl']
  target = custom_target(name + '.pb-c',
    input: name + '.proto',
    output: [name + '.pb-c.c', name + '.pb-c.h'],
    depend_files: proto_files,
    command: [protoc_c, '--proto_path=@CURRENT_SOURCE_DIR@', '--c_out=@OUTDIR@', '@INPUT@'])
  proto_sources += target[0]
  proto_headers += target[1]
endforeach

protobuf_c = dependency('libprotobuf-c')
proto_dep = declare_dependency(
  sources: proto_headers,
  link_with: static_library('proto', proto_sources, proto_headers, dependencies: protobuf_c, pic: true),
  include_directories: [root_include, include_directories('.')],
  dependencies: protobuf_c)

gl_registry = '/usr/share/khronos-api/gl.xml'
if not import('fs').exists(gl_registry)
  error(gl_registry + ' is missing: install khronos-api')
endif
gl_generated = custom_target('gl-api',
  output: ['gl_enums.h', 'gl_tables.c', 'gl_encoders.h', 'gl_encoders.c', 'gl_driver.h', 'gl_decoders.c',
    'gl_functions.h', 'gl_opcodes.h'],
  depfile: 'gl-api.d',
  command: [find_program('generate.py'), '--registry', gl_registry, '--out', '@OUTDIR@', '--depfile', '@DEPFILE@'])
gl_headers = [gl_generated[0], gl_generated[2], gl_generated[4], gl_generated[6], gl_generated[7]]
gl_tables_source = gl_generated[1]
gl_encoders_source = gl_generated[3]
gl_decoders_source = gl_generated[5]
# Full debug information doubles the time that these thousands of small functions take to compile.
gl_generated_args = ['-g1', '-Wno-shadow', '-Wno-type-limits', '-Wno-unused-but-set-variable']
if get_option('fuzzers')
  gl_generated_args += '-O0' # Instrumented, they take minutes to optimise.
endif
