// Advice on doubtful rules. Each command that it offers is run, and has to do what was meant.
import test from 'ava';
import { Desktop } from '../support/desktop.js';
import { DOUBTFUL } from './advice-cases.js';
import { follow, hiddenOf, offered } from './setting.js';

const namesIn = (text) => (Array.isArray(text) ? text : text.split(' ').filter(Boolean));

for (const [args, hides, shows] of DOUBTFUL) {
  test.serial(
    `rules add ${JSON.stringify(args).slice(0, 80)} is saved, with advice that works`,
    async (t) => {
      const desktop = new Desktop(t);
      desktop.folder('home/a');
      const { status, stderr } = await desktop.cli(['rules', 'add', ...args]);
      t.is(status, 0, stderr);
      t.regex(offered(stderr)[0] ?? '', /^tde-hidden rules remove/);
      t.like(await follow(desktop, stderr), { status: 0, stderr: '' }, stderr);
      t.deepEqual(await hiddenOf(desktop, [hides, shows].flatMap(namesIn)), namesIn(hides), stderr);
    },
  );
}
