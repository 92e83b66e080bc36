import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { localPath, uriOf } from '../../editing/paths/addresses.js';
import { absolute, linkedWorkingFolder } from '../../editing/paths/paths.js';
import { bytesOf, resolveRaw } from '../../files/raw-path.js';
import { rawPathOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { runWindow } from '../../gui/backend/window-process.js';
import { openService } from '../service.js';

export function addTo(program: Command): void {
  const command = program
    .command('settings')
    .description('open a window in which to choose what is hidden')
    .argument('[folder]', 'show what is hidden in this folder')
    .action((folder?: string) => openSettings(folder));
  withSections(command, { Examples: [['tde-hidden settings .', 'It needs gjs and libadwaita.']] });
}

export function openSettings(folder?: string): Promise<void> {
  const path =
    folder === undefined
      ? undefined
      : resolveRaw(absolute(rawPathOf(localPath(folder)), linkedWorkingFolder()));
  if (path && !statSync(bytesOf(path), { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`there is no folder ${folder}`);
  const serve = async (onChange: () => void) => {
    const [{ serveSettings }, service] = await Promise.all([
      import('../../gui/backend/answers.js'),
      openService({ quiet: true, watch: true }),
    ]);
    for (const signal of ['patternsChanged', 'directoryChanged'] as const)
      service.signals.on(signal, onChange);
    service.link?.on('up', onChange);
    return serveSettings(service, onChange);
  };
  return runWindow(['settings', ...(path ? [uriOf(path)] : [])], serve);
}
