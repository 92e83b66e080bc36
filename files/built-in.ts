// Node's own modules that are slow to load, for code that most runs never reach.
import { createRequire } from 'node:module';

interface BuiltIns {
  child_process: typeof import('node:child_process');
  crypto: typeof import('node:crypto');
  v8: typeof import('node:v8');
  vm: typeof import('node:vm');
}

export const builtIn = <Name extends keyof BuiltIns>(name: Name): BuiltIns[Name] =>
  createRequire(import.meta.url)(`node:${name}`) as BuiltIns[Name];
