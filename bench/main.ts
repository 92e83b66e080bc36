// `npm run bench [-- PART…]` prints the tables of docs/performance.md. A wrong answer ends it; a missed target does not.
import { cpus } from 'node:os';
import { benchBus } from './bus.js';
import { benchClient } from './client.js';
import { benchCommand } from './command.js';
import { benchDaemon } from './daemon.js';
import { benchExplain } from './explain.js';
import { benchFolders } from './folders.js';
import { benchGio } from './hosts/gio.js';
import { benchGit } from './git.js';
import { benchLimits } from './limits.js';
import { benchListing } from './listing.js';
import { benchLoad } from './load.js';
import { benchMatcher, benchShapes } from './matcher.js';
import { benchMv } from './mv.js';
import { benchQt } from './hosts/qt.js';
import { Stage } from './support/stage.js';
import { benchSets } from './hosts/sets.js';
import { benchSettings } from './hosts/settings.js';
import { benchSurvey } from './survey.js';
import { benchTerminal } from './hosts/terminal.js';
import { benchTrinity } from './hosts/trinity.js';
import { benchWindows } from './hosts/windows.js';
import { benchWire } from './wire.js';

const PARTS = new Map<string, (stage: Stage) => Promise<void> | void>([
  ['matcher', benchMatcher],
  ['shapes', benchShapes],
  ['explain', benchExplain],
  ['bus', benchBus],
  ['wire', benchWire],
  ['daemon', benchDaemon],
  ['client', benchClient],
  ['command', benchCommand],
  ['listing', benchListing],
  ['gio', benchGio],
  ['sets', benchSets],
  ['survey', benchSurvey],
  ['mv', benchMv],
  ['settings', benchSettings],
  ['windows', benchWindows],
  ['trinity', benchTrinity],
  ['qt', benchQt],
  ['terminal', benchTerminal],
  ['folders', benchFolders],
  ['git', benchGit],
  ['load', benchLoad],
  ['limits', benchLimits],
]);

const wanted = process.argv.length > 2 ? process.argv.slice(2) : [...PARTS.keys()];
if (!wanted.every((part) => PARTS.has(part))) {
  console.error(`The parts are ${[...PARTS.keys()].join(', ')}.`);
  process.exit(2);
}
console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}\n`);
for (const part of wanted) {
  console.log(`## ${part}\n`);
  await Stage.with(PARTS.get(part)!);
}
