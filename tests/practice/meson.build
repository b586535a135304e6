core_tests += [
  'practice/test-consensus',
  'practice/test-practice',
]
