core_tests += [
  'study/test-analysis',
  'study/test-compare-session',
  'study/test-open-study',
  'study/test-practice-session',
  'study/test-review-session',
]
