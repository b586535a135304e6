core_tests += [
  'library/test-accounts',
  'library/test-faults',
  'library/test-formats',
  'library/test-kill',
  'library/test-lab-models',
  'library/test-library',
  'library/test-practice-history',
  'library/test-report-details',
  'library/test-server',
  'library/test-sharing',
  'library/test-worklist',
  'library/test-study-protocol',
]
