subdir('models')

datadir = get_option('datadir')

install_man('man/somnoscore-cli.1')
install_data(
  'somnoscore-cli.bash',
  rename: 'somnoscore-cli',
  install_dir: datadir / 'bash-completion' / 'completions',
)

if not get_option('window')
  subdir_done()
endif

schema = files(application_id + '.gschema.xml')
compiled_schemas = gnome.compile_schemas(build_by_default: true, depend_files: schema)
install_data(schema, install_dir: datadir / 'glib-2.0' / 'schemas')

manual = custom_target(
  output: 'manual.html',
  depfile: 'manual.d',
  command: [find_program('manual/build.sh'), meson.project_source_root(), '@OUTPUT@', '@DEPFILE@'],
  depend_files: ['manual/link.awk', 'manual/manual.css'],
  install: true,
  install_dir: datadir / meson.project_name(),
)
find_program('cmark-gfm')

desktop_file = i18n.merge_file(
  type: 'desktop',
  input: application_id + '.desktop.in',
  output: '@BASENAME@',
  po_dir: '../po',
  install: true,
  install_dir: datadir / 'applications',
)

metainfo = i18n.merge_file(
  input: application_id + '.metainfo.xml.in',
  output: '@BASENAME@',
  po_dir: '../po',
  install: true,
  install_dir: datadir / 'metainfo',
)

install_man('man/somnoscore.1')
install_data(
  application_id + '.mime.xml',
  rename: application_id + '.xml',
  install_dir: datadir / 'mime' / 'packages',
)
install_data(
  'icons' / application_id + '.svg',
  install_dir: datadir / 'icons' / 'hicolor' / 'scalable' / 'apps',
)
install_data(
  'icons' / application_id + '-symbolic.svg',
  install_dir: datadir / 'icons' / 'hicolor' / 'symbolic' / 'apps',
)

gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: find_program('gtk4-update-icon-cache', 'gtk-update-icon-cache',
                                      required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found(),
)

# Each is checked where its validator is installed.
foreach validator, arguments : {
  'appstreamcli': ['validate', '--no-net', '--explain', metainfo],
  'desktop-file-validate': [desktop_file],
  'glib-compile-schemas': ['--strict', '--dry-run', meson.current_source_dir()],
}
  program = find_program(validator, required: false)
  if program.found()
    test(validator, program, args: arguments, suite: 'data')
  endif
endforeach
