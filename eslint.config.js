import { dirname, relative, resolve } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const MAY_IMPORT = {
  matcher: [],
  files: [],
  bus: [],
  dcop: [],
  program: [],
  config: ['files'],
  sets: [],
  policy: ['matcher', 'files', 'config', 'sets', 'bus/interface', 'bus/paths', 'bus/errors'],
  daemon: ['matcher', 'files', 'config', 'bus', 'dcop', 'policy', 'program'],
  client: ['bus', 'matcher'],
  gui: [],
  'gui/protocol': ['policy/model', 'editing'],
  'gui/backend': [
    'matcher',
    'files',
    'sets',
    'bus',
    'policy',
    'program',
    'editing',
    'install',
    'gui/protocol',
    'gui/shared-words',
  ],
  editing: ['matcher', 'files', 'config', 'sets', 'bus', 'policy', 'client'],
  install: ['files', 'config', 'bus', 'client', 'program'],
  cli: [
    'matcher',
    'files',
    'config',
    'sets',
    'bus',
    'policy',
    'program',
    'client',
    'editing',
    'install',
    'gui/backend',
  ],
};

/** Within a folder, the lowest first. Its loose files come before all of these, unless they are named here. */
const ROOMS = {
  matcher: ['unicode', 'syntax', 'dfa', 'trie', 'nfa', 'rules', 'index'],
  files: ['watching'],
  config: ['kiosk', 'cascade-loader', 'cascade-reader', 'save'],
  policy: [
    'time-slicing',
    'rule-text',
    'model',
    'rules',
    'lists',
    'lists/dot-hidden',
    'lists/git',
    'lists/neighbours',
    'advice',
    'queries',
    'service',
  ],
  daemon: ['trinity', 'main', 'bin'],
  editing: ['paths', 'history', 'rules', 'survey', 'files', 'import', 'moving'],
  install: ['desktops', 'installer', 'setup'],
  cli: ['words', 'asking', 'changing', 'completion', 'terminal', 'commands', 'program', 'main', 'bin'],
};

const isIn = (path, place) => path.startsWith(`${place}/`) || path.startsWith(`${place}.`);

/** Both are paths from the top of the project. */
function objectionTo(importer, imported) {
  const folder = Object.keys(MAY_IMPORT).findLast((place) => isIn(importer, place));
  if (!isIn(imported, folder)) {
    const allowed = MAY_IMPORT[folder];
    if (allowed.some((place) => isIn(imported, place))) return undefined;
    return `${folder}/ may import ${allowed.join(', ') || 'nothing of ours'}.`;
  }
  const rooms = ROOMS[folder] ?? [];
  const rankOf = (path) => rooms.findLastIndex((room) => isIn(path, `${folder}/${room}`));
  if (rankOf(imported) <= rankOf(importer)) return undefined;
  return `In ${folder}/, each may import only what comes before it: the loose files, ${rooms.join(', ')}.`;
}

const direction = {
  create(context) {
    const fromTop = (path) => relative(import.meta.dirname, path);
    const check = (node) => {
      const path = node.source?.value;
      if (!/^\.|^tde-hidden-files/.test(path)) return;
      const imported = path[0] === '.' ? fromTop(resolve(dirname(context.filename), path)) : path;
      const message = objectionTo(fromTop(context.filename), imported);
      if (message) context.report({ node, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
const layout = { rules: { direction } };

const PLAIN_CODE = [
  [
    'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]:not([init.elements.0.type="SpreadElement"])',
    'Give each name a declaration of its own.',
  ],
  ['SequenceExpression:not(ForStatement > .update)', 'Write a statement for each step.'],
];
const forbidding = (rows) => [
  'error',
  ...rows.filter(Boolean).map(([selector, message]) => ({ selector, message })),
];

function layer(folder) {
  const importOf = (pattern) => `:matches(ImportDeclaration, ImportExpression)[source.value=/^${pattern}/]`;
  const forbidden = [
    [
      ':matches(NewExpression, CallExpression)[callee.name="RegExp"]',
      "A user's pattern must never reach JavaScript's RegExp.",
    ],
    folder !== 'bus' && [importOf('dbus-next'), 'Only bus/ talks to dbus-next.'],
    folder === 'matcher' && [importOf('(node:)?(fs|net|child_process)'), 'matcher/ does no I/O.'],
    ['editing', 'install'].includes(folder) && [
      ':matches(MemberExpression[object.name="process"][property.name=/^(argv|exitCode|exit|stdout|stderr)$/], Identifier[name="console"])',
      'Return data. Only cli/ reads arguments, prints and sets an exit code.',
    ],
    !['files', 'matcher', 'bus'].includes(folder) && [
      'Literal[value="latin1"]',
      'Convert a path with files/raw-path.ts.',
    ],
  ];
  return {
    files: [`${folder}/**`],
    ignores: ['**/*.json'],
    plugins: { layout },
    rules: {
      'layout/direction': 'error',
      'no-restricted-syntax': forbidding([...PLAIN_CODE, ...forbidden]),
    },
  };
}

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'no-control-regex': 'off', 'no-restricted-syntax': forbidding(PLAIN_CODE) },
  },
  {
    files: ['**/*.ts', '**/*.cts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  { files: ['**/*.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  Object.keys(MAY_IMPORT).map(layer),
);
