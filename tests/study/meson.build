core_tests += [
  'study/test-analysis',
  'study/test-practice-session',
]
