executable('gl-survey', 'survey.c', context_sources, dependencies: [scenario_deps, support_dep])
shared_module('keep-descriptors', 'keep_descriptors.c', include_directories: root_include)
