// What the sets hide, with all of them on, in folders as tools and people leave them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { SET_NAMES } from '../../dist/policy/model/rule-sets.js';
import { Desktop, kdeglobals, ROOT } from '../support/desktop.js';
import { needs, PYTHON } from '../support/needs.js';

const rules = kdeglobals('', { ruleSets: SET_NAMES.join(',') });
const listed = async (desktop) => (await desktop.cli(['ls', 'f'])).stdout.split('\n').filter(Boolean).sort();

/** The clutter, and what a person wants to see in the same folder. */
const FOLDERS = {
  'a disk from Windows': [
    'THUMBS.DB|Desktop.ini|$Recycle.Bin/|System Volume Information/|a.pdf:Zone.Identifier|~$letter.docx',
    'a.pdf|letter.docx|customers.db|Folder.jpg|settings.ini|RECYCLER.txt',
  ],
  'an archive from a Mac': ['.DS_Store|._a.txt|__MACOSX/|Icon\r|@eaDir/', 'a.txt|Icon|Icons/'],
  documents: [
    'a.txt~|a.txt.bak|b.c.orig|#a.txt#|.a.txt.swp|.~lock.c.odt#',
    'a.txt|b.c|c.odt|only copy.txt~|database.bak|#1 fan.txt',
  ],
  downloads: ['a.zip.part|Unconfirmed 1.crdownload|film.mkv.!qB|notes.part', 'notes|bracket.part|b.zip'],
  photos: [
    'IMG_1.CR2.xmp|IMG_1_01.CR2.xmp|img_2.xmp|IMG_2.AAE|IMG_2.JPG.pp3|MVI_3.THM',
    'IMG_1.CR2|IMG_2.JPG|MVI_3.MOV|moved away.xmp|preset.pp3',
  ],
  'saved pages and a game': [
    'page_files/|hero.png.import|hero.gd.uid',
    'page.html|tax_files/|hero.png|hero.gd|x.meta',
  ],
  'drawings and circuits': [
    'Part.20260101-120000.FCBak|Part.FCStd1|amp-backups/|amp.kicad_pcb-bak|~amp.kicad_sch.lck',
    'Part.FCStd|Gone.20260101-120000.FCBak|amp.kicad_pro|amp.kicad_pcb|amp.kicad_sch-bak|phone-backups/',
  ],
  'recordings, books and a takeout': [
    'take.wav.asd|a.NEF.rrdata|book.sdr/|x.jpg.supplemental-metadata.json|y.jpg.suppl.json|z.mp4.json',
    'take.wav|gone.wav.asd|lisp.asd|lisp/|a.NEF|book.epub|gone.sdr/|x.jpg|y.jpg|z.mp4|x.json|metadata.json',
  ],
  'a synced folder': [
    'a.xmp',
    'a.jpg|a.sync-conflict-20260101-120000-ABCDEFG.xmp|a.jpg.sync-conflict-20260101-120000-ABCDEFG.xmp|a (conflicted copy 2026-01-01).xmp',
  ],
  'a project of CMake or Meson': ['builddir/', 'CMakeLists.txt|meson.build|build/'],
  'a paper': ['p.aux|p.log|p.synctex.gz|p.bbl|p.run.xml', 'p.tex|p.pdf|p.bib|lab.log|results.out|data.gz'],
  projects: [
    'target/|bin/|obj/|Main.class|Main$1.class|node_modules/',
    'Cargo.toml|App.csproj|Main.java|Library.class|teapot.obj|build/|by hand.js',
  ],
};

for (const [title, texts] of Object.entries(FOLDERS))
  test(`in ${title}, the clutter is hidden and nothing else`, async (t) => {
    const desktop = new Desktop(t);
    desktop.save(rules);
    for (const name of texts.join('|').split('|'))
      if (name.endsWith('/')) desktop.folder('home/f', name);
      else desktop.write(`home/f/${name}`);
    t.deepEqual(await listed(desktop), texts[1].replaceAll('/', '').split('|').sort());
  });

const TEX = String.raw`\documentclass{article}\usepackage{makeidx}\makeindex\begin{document}
\tableofcontents\listoffigures\section{A}\index{a}\nocite{*}\bibliographystyle{plain}\bibliography{refs}\end{document}`;

for (const [tool, packages, sources, script, results] of [
  [
    'LaTeX',
    ['texlive-latex-base'],
    { 'p.tex': TEX, 'refs.bib': '@misc{a,title={A}}', 'lab.log': '' },
    'pdflatex -recorder -synctex=1 -interaction=batchmode p && bibtex p && makeindex p',
    ['p.pdf'],
  ],
  [
    'gcc',
    ['gcc'],
    { 'a.c': 'int main(){}' },
    'cc -c -MD --coverage a.c && cc --coverage -o a a.o && ./a',
    ['a'],
  ],
  ['Python', ['python3'], { 'a.py': '' }, `${PYTHON} -m compileall . && ${PYTHON} -m compileall -b .`, []],
  [
    'tsc',
    [],
    { 'a.ts': 'export {}', 'b.js': '' },
    `${join(ROOT, 'node_modules/.bin/tsc')} --declaration --sourceMap --declarationMap --noCheck a.ts`,
    [],
  ],
  [
    'cp, sed and patch',
    ['patch'],
    { 'a.txt': 'a\n', 'b.txt': 'b\n' },
    'cp -b b.txt a.txt && cp --backup=t b.txt a.txt && sed -i.bak s/b/c/ a.txt && diff -u a.txt b.txt | patch -b a.txt',
    [],
  ],
])
  needs(...packages)(`what ${tool} leaves behind is hidden, and its results are not`, async (t) => {
    const desktop = new Desktop(t);
    desktop.save(rules);
    for (const [name, text] of Object.entries(sources)) desktop.write(`home/f/${name}`, text);
    const { status, stdout, stderr } = await desktop.run('sh', ['-c', script], {
      cwd: desktop.path('home/f'),
    });
    t.is(status, 0, stdout + stderr);
    const wanted = [...Object.keys(sources), ...results].sort();
    t.true(readdirSync(desktop.path('home/f')).length > wanted.length + 1);
    t.deepEqual(await listed(desktop), wanted);
  });
