// Checks for the arguments of public functions, whose callers may be untyped.

export function badArgument(name: string, expected: string, value: unknown): TypeError {
  const got = typeof value === 'string' ? JSON.stringify(value) : value === null ? 'null' : typeof value;
  return new TypeError(`expected ${name} to be ${expected}, got ${typeof value === 'number' ? value : got}`);
}

export function expectString(name: string, value: unknown): asserts value is string {
  if (typeof value !== 'string') throw badArgument(name, 'a string', value);
}
