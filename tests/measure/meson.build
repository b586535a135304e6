core_tests += [
  'measure/test-heartbeats',
  'measure/test-patterns',
  'measure/test-quality',
]
