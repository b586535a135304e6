core_tests += [
  'study/test-analysis',
  'study/test-compare-session',
  'study/test-practice-session',
]
