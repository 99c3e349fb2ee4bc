project('thermostat', 'c')

objmock = find_program('objmock')
cc = meson.get_compiler('c')
cc_text = ' '.join(cc.cmd_array())

# A suite with generated mocks.
test('thermostat', objmock, timeout: 300, args: [
  'test', files('thermostat_test.c'), '--cc', cc_text, '--build-dir', meson.current_build_dir() / 'objmock',
])

# An object whose calls reach hand-written mocks. It is rewritten into a new file, so that Ninja sees each step.
keep_calls = run_command(objmock, 'cflags', '--cc', cc_text, check: true).stdout().split()
plain = static_library('plain', 'thermostat.c', c_args: keep_calls)
mockable = custom_target(
  input: plain.extract_objects('thermostat.c'),
  output: 'thermostat.mockable.o',
  command: [objmock, 'wrap', '--strict', '--symbol', 'read_celsius,heater_set,adc_read', '@INPUT@', '-o', '@OUTPUT@'],
)
test('wrapped', executable('wrapped', 'wrapped_main.c', mockable))
