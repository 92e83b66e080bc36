// Runs what the README and docs/ show: recipes, transcripts and JavaScript.
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { CLI, Desktop, ROOT } from '../support/desktop.js';
import { needs } from '../support/needs.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');

const blocks = PAGES.flatMap((page) => {
  const text = read(page);
  return [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(({ 1: language, 2: body, index }) => ({
    place: `${page}:${text.slice(0, index).split('\n').length}`,
    language,
    body,
  }));
});
const recipes = blocks.filter(({ body }) => body.includes('# hides:'));
const transcripts = blocks.filter(({ language }) => language === 'console');
const programs = blocks.filter(({ language }) => language === 'js');

/** A desktop with a daemon, and a shell that finds the command. */
async function terminal(t) {
  const desktop = await Desktop.start(t);
  symlinkSync(CLI, join(desktop.folder('bin'), 'tde-hidden'));
  const options = { env: { PATH: `${desktop.path('bin')}:${desktop.env.PATH}` } };
  return { desktop, shell: (script) => desktop.run('sh', ['-ec', script], options) };
}

test('the pages have examples of each kind', (t) => {
  for (const some of [recipes, transcripts, programs]) t.true(some.length >= 3);
});

for (const { place, body } of recipes) {
  test.serial(`the recipe at ${place} hides and shows what it says`, async (t) => {
    const { desktop, shell } = await terminal(t);
    t.like(await shell(body), { status: 0, stderr: '' });
    const [hides, shows] = [/# hides: (.*)/, /# shows: (.*)/].map((line) => line.exec(body)[1].split(' '));
    const { stdout } = await desktop.cli(['check', ...hides, ...shows]);
    t.deepEqual(stdout.trimEnd().split('\n'), hides);
  });
}

for (const { place, body } of transcripts) {
  const tools = [body.includes('gdbus') && 'libglib2.0-bin', body.includes('busctl') && 'systemd'];
  needs(...tools.filter(Boolean))(`the transcript at ${place} is what happens`, async (t) => {
    const { desktop, shell } = await terminal(t);
    for (const step of body.replaceAll('\\\n', '').split(/^\$ /m).slice(1)) {
      const [, command, expected] = /^(?:npx )?(.*?)\n(.*)$/s.exec(step);
      const { stdout, stderr } = await shell(command);
      t.is((stdout + stderr).replaceAll(desktop.home, '/home/me'), expected, command);
    }
  });
}

for (const { place, body } of programs) {
  test.serial(`the program at ${place} prints what its comments say`, async (t) => {
    const desktop = await Desktop.start(t);
    const stdout = [...body.matchAll(/; \/\/ (.*\n)/g)].map(([, line]) => line).join('');
    t.like(await desktop.script(body), { status: 0, stdout, stderr: '' });
  });
}

test('links lead to a file, and to a heading in it', (t) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  for (const page of PAGES) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)) {
      const target = file ? join(dirname(page), file) : page;
      t.true(existsSync(join(ROOT, target)), `${page}: ${link}`);
      if (!anchor) continue;
      const anchors = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
      t.true(anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});
