core_tests += [
  'demo/test-demo',
]
