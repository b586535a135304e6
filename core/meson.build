core_sources = []
foreach folder : [
  'base',
  'signal',
  'learn',
  'recording',
  'scoring',
  'exchange',
  'demo',
  'measure',
  'indices',
  'detect',
  'model',
  'training',
  'practice',
  'library',
  'study',
  'draw',
  'report',
]
  subdir(folder)
endforeach

core_dependencies = [
  cc.find_library('m'),
  cc.find_library('edf'),
  cc.find_library('svm'),
  cc.find_library('xgboost'),
  dependency('cairo', include_type: 'system'),
  dependency('fftw3f', include_type: 'system'),
  dependency('gio-2.0', version: '>= 2.74', include_type: 'system'),
  dependency('json-glib-1.0', include_type: 'system'),
  dependency('libpq', include_type: 'system'),
  dependency('libsecret-1', include_type: 'system'),
  dependency('libsodium', include_type: 'system'),
  dependency('libarchive', include_type: 'system'),
  dependency('libxml-2.0', include_type: 'system'),
  dependency('matio', include_type: 'system'),
  dependency('openblas', include_type: 'system'),
  dependency('pangocairo', include_type: 'system'),
  dependency('soxr', include_type: 'system'),
  dependency('sqlite3', version: '>= 3.39', include_type: 'system'),
]

core_library = static_library(
  'somnoscore-core', core_sources, model_resources,
  c_pch: core_pch,
  include_directories: root_include,
  dependencies: core_dependencies,
)

core_dependency = declare_dependency(
  link_with: core_library,
  include_directories: root_include,
  dependencies: core_dependencies,
)
