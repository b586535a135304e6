core_tests += [
  'report/test-report',
]
