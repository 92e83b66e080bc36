import { builtIn } from '../files/built-in.js';

let isTight = false;

/**
 * With much memory free, V8 lets its heap grow to four times what is alive, and per-folder lists keep much
 * alive. Call this after the start: a change of V8's flags makes Node's own compiled modules useless.
 */
export function keepHeapTight(): void {
  if (isTight) return;
  isTight = true;
  builtIn('v8').setFlagsFromString('--heap-growing-percent=30 --semi-space-growth-factor=1');
}
