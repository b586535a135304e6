window_support_sources = files(
  'somno-window-test.c',
)

window_tests = [
  'test-accounts',
  'test-compare',
  'test-exchange',
  'test-experiment',
  'test-heart',
  'test-keyboard',
  'test-library',
  'test-models-page',
  'test-practice',
  'test-report',
  'test-review',
  'test-score-page',
  'test-study-types',
]

window_support_dependency = declare_dependency(
  link_with: static_library(
    'window-test-support', window_support_sources,
    dependencies: [ui_dependencies, support_dependency],
  ),
  dependencies: [ui_dependency, support_dependency],
)

foreach name : window_tests
  test(
    name.replace('test-', 'ui-'),
    executable(name, name + '.c', dependencies: window_support_dependency),
    depends: [cli_program, window_program],
    env: test_environment,
    protocol: 'tap',
    suite: 'ui',
    timeout: 600,
  )
endforeach

executable('bench-review', 'bench-review.c', dependencies: window_support_dependency)
executable('bench-window', 'bench-window.c', dependencies: window_support_dependency)
