import type { SetData } from './set.js';

export const javascript: SetData = {
  title: 'JavaScript and TypeScript',
  description: 'Installed packages, and what was compiled from a TypeScript file beside it',
  typicalNames: 'node_modules, app.js.map',
  rules: [
    { pattern: '@(node_modules|bower_components|jspm_packages)', files: 'folders' },
    { pattern: '@(?*.tsbuildinfo|@(npm|yarn|pnpm)-@(debug|error).log|.eslintcache)', files: 'others' },
    { pattern: '*.@(js|d.ts)?(.map)', beside: '*.ts?(x)', files: 'others' },
    { pattern: '*.jsx?(.map)', beside: '*.tsx', files: 'others' },
    { pattern: '*.@(mjs|d.mts)?(.map)', beside: '*.mts', files: 'others' },
    { pattern: '*.@(cjs|d.cts)?(.map)', beside: '*.cts', files: 'others' },
  ],
};
