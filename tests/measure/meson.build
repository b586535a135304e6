core_tests += [
  'measure/test-heartbeats',
  'measure/test-measurement',
  'measure/test-patterns',
  'measure/test-quality',
  'measure/test-usable',
]
