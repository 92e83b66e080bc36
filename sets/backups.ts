import type { SetData } from './set.js';

export const backups: SetData = {
  title: 'Backups and lock files',
  description: 'What editors keep beside your documents, and .bak and .orig files beside the original',
  typicalNames: 'letter.odt~, notes.txt.bak, scene.blend1, part.FCStd1',
  rules: [
    // A backup whose original has gone may be the only copy, so it is shown.
    { pattern: '*@(~|.~+([0-9])~|.orig|.save?(.+([0-9])))', beside: '*', files: 'others' },
    // Some programs put .bak in the place of the file's own ending.
    { pattern: '*.bak', beside: '*?(.@(txt|tex|bib|ini|cfg|conf|dwg|dxf))', files: 'others', anyCase: true },
    { pattern: '*.blend+([0-9])', beside: '*.blend', files: 'others' },
    // FreeCAD: Part.20260101-120000.FCBak, or Part.FCStd1.
    { pattern: '*.@(+([0-9_-]).FCBak|FCStd+([0-9]))', beside: '*.FCStd', files: 'others', anyCase: true },
    // KiCad: a folder of archives for each project, or in older versions a copy of each file.
    { pattern: '*-backups', beside: '*.kicad_pro', files: 'folders' },
    ...['kicad_pcb', 'kicad_sch', 'sch'].map((ending) => ({
      pattern: `*.${ending}-bak`,
      beside: `*.${ending}`,
      files: 'others' as const,
    })),
    { pattern: '~*.kicad_*.lck', files: 'others' },
    // Emacs, Vim, Kate and GNOME's editors, while a file is open.
    { pattern: '@(#?*#|.#?*|.?*.@(sw[l-p]|un~|kate-swp)|.goutputstream-??????)' },
    // LibreOffice, Microsoft Office and AutoCAD, while a document is open.
    { pattern: '.~lock.*#', files: 'others' },
    {
      pattern: '@(~$*.@(@(doc|dot|xls|xlt|ppt|pps)?([xmb])|rtf|od[tsp])|~WR[A-Z]+([0-9]).tmp)',
      files: 'others',
      anyCase: true,
    },
    { pattern: '*.dwl?(2)', beside: '*.dwg', files: 'others', anyCase: true },
  ],
};
