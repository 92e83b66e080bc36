/// <reference types="node" preserve="true" />
// client/ asks the daemon which files are hidden, and keeps the answers fresh. This is what it exports.
export { HiddenFilesError, type ErrorCode } from '../bus/errors.js';
export type { Explanation, Properties, SettingKey, SettingState } from '../bus/interface.js';
export { connect, type Client } from './client.js';
export type { ClientEvents, DirectoryChange, PatternsChange } from './events.js';
export { FileItem, type DaemonMatcher, type Visibility } from './file-item.js';
export type { ConnectOptions } from './link.js';
export type { PathLike } from './paths.js';
