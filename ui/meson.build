ui_sources = []
foreach folder : [
  'common',
  'compare',
  'exchange',
  'library',
  'models',
  'montage',
  'practice',
  'report',
  'score',
  'shell',
  'study',
  'traces',
]
  subdir(folder)
endforeach

ui_dependencies = [
  core_dependency,
  dependency('gtk4', version: '>= 4.8', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
  dependency('poppler-glib', include_type: 'system'),
]

ui_library = static_library(
  'somnoscore-ui', ui_sources, ui_resources,
  c_pch: ui_pch,
  dependencies: ui_dependencies,
)

# Linked whole, so that the resources register themselves. The schema is a source so that building
# a program also builds what it needs to start.
ui_dependency = declare_dependency(
  link_whole: ui_library,
  dependencies: ui_dependencies,
  sources: compiled_schemas,
)
