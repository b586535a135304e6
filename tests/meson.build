support_sources = files(
  'support/somno-bench-study.c',
  'support/somno-bench.c',
  'support/somno-test-edf.c',
  'support/somno-test-library.c',
  'support/somno-test-patient.c',
  'support/somno-test-pdf.c',
  'support/somno-test-samples.c',
  'support/somno-test-scoring.c',
  'support/somno-test-server.c',
  'support/somno-test-signal.c',
  'support/somno-test-staging.c',
  'support/somno-test-tables.c',
  'support/somno-test.c',
)

core_tests = []
foreach folder : [
  'base',
  'cli',
  'demo',
  'detect',
  'draw',
  'exchange',
  'indices',
  'learn',
  'library',
  'measure',
  'model',
  'packaging',
  'practice',
  'recording',
  'report',
  'scoring',
  'signal',
  'study',
]
  subdir(folder)
endforeach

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

file_only_tests = ['library/test-faults', 'library/test-formats', 'library/test-server', 'library/test-sharing']
store_tests = ['study/test-practice-session', 'study/test-compare-session']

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
  program = executable(
    name,
    objects: test_objects.extract_objects(path + '.c'),
    dependencies: support_dependency,
  )
  options = {'depends': cli_program, 'protocol': 'tap', 'timeout': 600}
  test(name, program, env: test_environment, suite: path.split('/')[0], kwargs: options)

  # The store's tests run a second time with their libraries on a server.
  if (path.startswith('library/') and path not in file_only_tests) or path in store_tests
    server_environment = test_environment
    server_environment.set('SOMNOSCORE_TEST_SERVER', '1')
    test(name + '-postgresql', program, env: server_environment, suite: 'postgresql', kwargs: options)
  endif
endforeach

if get_option('window')
  subdir('ui')
endif
subdir('bench')
subdir('fuzz')
