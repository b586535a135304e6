core_tests += [
  'study/test-analysis',
]
