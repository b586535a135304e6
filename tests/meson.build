support_sources = files(
  'support/somno-bench-study.c',
  'support/somno-bench.c',
  'support/somno-test-edf.c',
  'support/somno-test-library.c',
  'support/somno-test-patient.c',
  'support/somno-test-pdf.c',
  'support/somno-test-samples.c',
  'support/somno-test-scoring.c',
  'support/somno-test-signal.c',
  'support/somno-test-staging.c',
  'support/somno-test-tables.c',
  'support/somno-test.c',
)

core_tests = [
  'analysis/test-analysis',
  'analysis/test-beats',
  'analysis/test-breathing-rules',
  'analysis/test-breathing-sensors',
  'analysis/test-context',
  'analysis/test-correction',
  'analysis/test-event-rules',
  'analysis/test-events-nights',
  'analysis/test-explanation',
  'analysis/test-follower',
  'analysis/test-heartbeats',
  'analysis/test-model',
  'analysis/test-networks',
  'analysis/test-patterns',
  'analysis/test-quality',
  'analysis/test-toolbox-features',
  'base/test-base',
  'cli/test-compare',
  'cli/test-formats',
  'cli/test-library',
  'cli/test-manual',
  'cli/test-models',
  'cli/test-score',
  'cli/test-toolbox',
  'demo/test-demo',
  'draw/test-traces',
  'exchange/test-beside',
  'exchange/test-export',
  'exchange/test-import',
  'exchange/test-public-scorings',
  'learn/test-imbalance',
  'learn/test-layers',
  'learn/test-learners',
  'learn/test-safetensors',
  'learn/test-selection',
  'learn/test-trainer',
  'learn/test-tsne',
  'library/test-faults',
  'library/test-formats',
  'library/test-kill',
  'library/test-lab-models',
  'library/test-library',
  'library/test-practice-history',
  'packaging/test-files',
  'packaging/test-locale',
  'recording/test-containers',
  'recording/test-edf',
  'recording/test-public-recordings',
  'recording/test-roles',
  'report/test-report',
  'scoring/test-agreement',
  'scoring/test-consensus',
  'scoring/test-edit',
  'scoring/test-indices',
  'scoring/test-plm',
  'scoring/test-practice',
  'scoring/test-review',
  'scoring/test-scoring',
  'signal/test-filter',
  'signal/test-images',
  'signal/test-transforms',
]

support_arguments = [
  '-DSOMNO_BUILD_DIR="@0@"'.format(meson.project_build_root()),
  '-DSOMNO_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
]

support_dependency = declare_dependency(
  link_with: static_library(
    'test-support', support_sources,
    c_args: support_arguments,
    c_pch: core_pch,
    dependencies: core_dependency,
  ),
  link_whole: static_library('test-leaks', 'leaks.c', dependencies: core_dependencies),
  dependencies: core_dependency,
)

test_environment = environment({
  'G_DEBUG': 'gc-friendly',
  'GSETTINGS_BACKEND': 'memory',
  'LC_ALL': 'C.UTF-8',
  'OPENBLAS_NUM_THREADS': '1',
})

# One target compiles all the tests, so that they share a precompiled header.
test_sources = []
foreach path : core_tests
  test_sources += path + '.c'
endforeach
test_objects = static_library(
  'test-objects', test_sources,
  build_by_default: false,
  c_pch: core_pch,
  dependencies: support_dependency,
)

foreach path : core_tests
  name = path.replace('/test-', '-').replace('/', '-')
  test(
    name,
    executable(
      name,
      objects: test_objects.extract_objects(path + '.c'),
      dependencies: support_dependency,
    ),
    depends: cli_program,
    env: test_environment,
    protocol: 'tap',
    suite: path.split('/')[0],
    timeout: 600,
  )
endforeach

if get_option('window')
  subdir('ui')
endif
subdir('bench')
subdir('fuzz')
