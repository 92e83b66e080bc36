// The real file managers, with a selection that was made by mouse, and with rules that change quickly.
import { setTimeout as pause } from 'node:timers/promises';
import { open, VIEWS, withHost } from './file-managers.js';

const PAPERS = ['a.tex', 'b.aux', 'b.log', 'b.pdf', 'b.tex'];
/** No screen reader can find a file in these. Each has the step from a place in the view towards the next file. */
const UNREADABLE_VIEWS = [
  ['nemo', 'icons', 'ctrl+1', [35, 0]],
  ['nemo', 'compact view', 'ctrl+3', [0, 9]],
  ['thunar', 'icons', 'ctrl+1', [35, 0]],
  ['thunar', 'compact view', 'ctrl+3', [0, 9]],
  ['pcmanfm', 'icons', 'ctrl+1', [35, 0]],
  ['pcmanfm', 'compact view', 'ctrl+2', [0, 12]],
];
const READABLE_VIEWS = [
  ...VIEWS.filter(([program, view]) => program !== 'nemo' || view !== 'icons'),
  ['caja', 'compact view', 'ctrl+3'],
  ['pcmanfm-qt', 'list', 'ctrl+4'],
  ['pcmanfm-qt', 'compact view', 'ctrl+2'],
];

/** Clicks near the file's place, or along the first row or column, until the clipboard says that the file was hit. */
async function clickOn(name, { screen, click, copy }, step) {
  const [left, top] = await screen.ask(step ? 'corner_of_view()' : `place_of('${name}')`);
  const [right, down] = step ?? [0, 12];
  const start = !step ? [left, top] : [left + 45, top + (down ? 8 : 35)];
  for (let tries = 0; tries < 20; tries++) {
    const place = [start[0] + tries * right, start[1] + tries * down];
    await click(...place);
    await screen.ask('picture()');
    if (String(await copy()) === name) return place;
  }
  throw new Error(`no click has hit ${name}`);
}

for (const [program, view, viewKey, step] of [...READABLE_VIEWS, ...UNREADABLE_VIEWS])
  withHost(program)(
    `the ${view} of ${program}: a clicked file that is hidden selects no other`,
    async (t) => {
      const host = await open(t, program, viewKey, { names: PAPERS, isReadable: !step });
      const { desktop, screen, click, copies } = host;
      const first = await clickOn('a.tex', host, step);
      await clickOn('b.log', host, step);
      await copies(['b.log']);
      const before = await screen.ask('picture()');
      await desktop.cli(['sets', 'on', 'latex']);
      if (step) await screen.ask(`until(lambda: picture() != '${before}')`);
      else await screen.shows(['b.pdf'], ['b.aux', 'b.log']);
      // This adds to the selection, so the clipboard shows whatever else is selected.
      await click(...first, 'ctrl');
      await copies(['a.tex']);
      await copies(['a.tex', 'b.pdf', 'b.tex'], 'ctrl+a');
      await host.hasNoComplaints();
    },
  );

for (const [program, view, viewKey] of VIEWS.filter(([name]) => /nautilus|nemo|caja/.test(name)))
  withHost(program)(`the ${view} of ${program}: the rows are right after quick changes`, async (t) => {
    t.timeout(300_000);
    const names = Array.from({ length: 300 }, (_, i) => `${100 + i}.${i % 2 ? 'odd' : 'even'}`);
    const { hide, copies, hasNoComplaints } = await open(t, program, viewKey, { names });
    let isHiding = false;
    for (let round = 0; round < 8; round++) {
      for (let change = 0; change < 5; change++) {
        isHiding = !isHiding;
        await hide(isHiding ? '@(*.odd|*.bak)' : '*.bak');
        // The pace is what is tested: each change comes while the program is busy with the last.
        await pause(10 + 5 * round);
      }
      await copies(
        names.filter((name) => !isHiding || name.endsWith('even')),
        'ctrl+a',
      );
    }
    await hasNoComplaints();
  });
