export const STRICT = ['-Wall', '-Wextra', '-Wshadow', '-Wformat=2', '-Wmissing-declarations', '-Werror'];
/** So that a busy machine is not taken for a stopped daemon. */
export const PATIENT = ['-DTIMEOUT_MS=60000'];
export const SANITIZED = ['-g', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
