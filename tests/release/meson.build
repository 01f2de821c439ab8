executable('release-app', 'app.c', context_sources, dependencies: [scenario_deps, support_dep])
