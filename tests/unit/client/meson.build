unit_sources += files('false_server.c', 'false_server_test.c', 'idle_session.c')
unit_deps += [client_deps, declare_dependency(link_with: [client_encoders, client_core])]
