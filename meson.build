project(
  'somnoscore', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu17', 'warning_level=2', 'buildtype=release', 'b_pch=false'],
)

gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

application_id = 'org.somnoscore.Somnoscore'

config = configuration_data()
config.set_quoted('GETTEXT_PACKAGE', meson.project_name())
config.set_quoted('SOMNO_APPLICATION_ID', application_id)
config.set_quoted('SOMNO_LOCALE_DIR', get_option('prefix') / get_option('localedir'))
config.set_quoted('SOMNO_VERSION', meson.project_version())
config.set(
  'HAVE_XGBOOSTER_TRAIN_ONE_ITER',
  cc.has_header_symbol('xgboost/c_api.h', 'XGBoosterTrainOneIter'),
)
configure_file(output: 'config.h', configuration: config)

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="Somnoscore"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  cc.get_supported_arguments(
    '-fno-math-errno',
    '-fno-trapping-math',
    '-fopenmp-simd',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wno-format-y2k',
    '-Wno-missing-field-initializers',
    '-Wno-unused-parameter',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
  ),
  language: 'c',
)

root_include = include_directories('.')

# Reading GLib's and GTK's headers is half of the compiler's work, so ./dev has them precompiled.
# ccache and ninja must still learn which headers those were.
core_pch = meson.project_source_root() / 'core/pch/somno-core-pch.h'
ui_pch = meson.project_source_root() / 'ui/pch/somno-ui-pch.h'
if get_option('b_pch')
  add_project_arguments(cc.get_supported_arguments('-fpch-deps'), language: 'c')
endif

subdir('data')
subdir('core')
if get_option('window')
  subdir('resources')
  subdir('ui')
endif
subdir('app')
subdir('po')
if get_option('tests')
  subdir('tests')
endif
