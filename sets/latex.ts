import type { SetData } from './set.js';

const BESIDE_SOURCE = { beside: '*.@(tex|ltx|dtx)', files: 'others' } as const;

export const latex: SetData = {
  title: 'LaTeX',
  description: 'What LaTeX and its tools write beside a .tex file, but not the PDF',
  typicalNames: 'paper.aux, paper.log, paper.synctex.gz',
  rules: [
    // TeX itself, latexmk and SyncTeX.
    { pattern: '*.@(aux|log|toc|lof|lot|fls|fdb_latexmk|xdv|synctex?(.gz)?(\\(busy\\)))', ...BESIDE_SOURCE },
    // hyperref, beamer, listings, algorithms, thmtools, todonotes and TikZ.
    { pattern: '*.@(out|brf|nav|snm|vrb|lol|loa|loe|thm|tdo|auxlock)', ...BESIDE_SOURCE },
    // BibTeX and biblatex.
    { pattern: '*@(.@(bbl|blg|bcf|run.xml)|-blx.bib)', ...BESIDE_SOURCE },
    // Indexes, glossaries and nomenclatures.
    { pattern: '*.@(idx|ind|ilg|glo|gls|glg|acn|acr|glsdefs|nlo|nls|nlg)', ...BESIDE_SOURCE },
    // A person may write these too, unless the package glossaries has been at work.
    { pattern: '*.@(ist|xdy|alg)', beside: '*.@(glo|acn)', files: 'others' },
    { pattern: '@(texput|missfont).log', ...BESIDE_SOURCE },
    { pattern: '_minted?(-*)', beside: BESIDE_SOURCE.beside, files: 'folders' },
  ],
};
