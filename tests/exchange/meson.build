core_tests += [
  'exchange/test-beside',
  'exchange/test-export',
  'exchange/test-import',
  'exchange/test-public-scorings',
]
