# One line for each target: NAME_fuzzer.c and what it links. Its starting inputs, and its findings, are in corpus/NAME/.
fuzzers = {
  'calls': [renderer_dep, declare_dependency(sources: files('model_egl.c', 'model_gl.c'))],
  'replies': [client_deps, declare_dependency(link_with: [client_encoders, client_core],
                                              sources: files('../unit/client/idle_session.c'))],
  'compression': [link_dep],
  'config': [server_parts_dep],
  'frames': [frames_dep],
  'framing': [link_dep],
  'handshake': [server_parts_dep],
}

programs = []
foreach name, libraries : fuzzers
  programs += executable(name + '-fuzzer', name + '_fuzzer.c', dependencies: libraries, link_args: '-fsanitize=fuzzer')
endforeach
alias_target('fuzzers', programs)
