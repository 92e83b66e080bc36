// The daemon's own settings.

export const LOG_LEVELS = ['error', 'warn', 'info', 'debug'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface Settings {
  logLevel: LogLevel;
  debounceMs: number;
  maxBatchPaths: number;
  maxBatchBytes: number;
  watchedFolders: number;
}

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  logLevel: 'info',
  debounceMs: 25,
  maxBatchPaths: 1_000_000,
  maxBatchBytes: 16 << 20,
  watchedFolders: 8192,
};
