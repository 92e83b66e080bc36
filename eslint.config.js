import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const MAY_IMPORT = {
  matcher: [],
  files: [],
  bus: [],
  program: [],
  config: ['files'],
  policy: ['matcher', 'files', 'config', 'bus'],
  daemon: ['matcher', 'files', 'config', 'bus', 'policy', 'program'],
  client: ['bus', 'matcher'],
  cli: ['matcher', 'files', 'config', 'bus', 'policy', 'program', 'client'],
};

function layer([folder, allowed]) {
  const others = [...Object.keys(MAY_IMPORT), 'scripts', 'bench', 'examples', 'test'].filter(
    (other) => other !== folder && !allowed.includes(other),
  );
  const patterns = [
    {
      regex: `^(\\.\\./)+(${others.join('|')})/|^tde-hidden-files`,
      message: `${folder}/ may import ${allowed.join(', ') || 'nothing of ours'}.`,
    },
  ];
  if (folder !== 'bus') patterns.push({ regex: '^dbus-next', message: 'Only bus/ talks to dbus-next.' });
  if (folder === 'matcher') {
    patterns.push({ regex: '^(node:)?(fs|net|child_process)', message: 'matcher/ does no I/O.' });
  }
  if (folder === 'policy') {
    const message = 'policy/ takes only types, limits and errors from bus/.';
    patterns.push({ regex: '^\\.\\./bus/(?!(interface|paths|errors)\\.js)', message });
  }
  // no-restricted-imports does not see import(), so the same patterns are applied to it here.
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002f')}/]`,
    message,
  }));
  const ownRegExp = {
    selector: ':matches(NewExpression, CallExpression)[callee.name="RegExp"]',
    message: "A user's pattern must never reach JavaScript's RegExp.",
  };
  const ownConversion = {
    selector: 'Literal[value="latin1"]',
    message: 'Convert a path with files/raw-path.ts.',
  };
  return {
    files: [`${folder}/**`],
    ignores: ['**/*.json'],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': [
        'error',
        ...dynamic,
        ownRegExp,
        ...(['files', 'matcher', 'bus'].includes(folder) ? [] : [ownConversion]),
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'no-control-regex': 'off' } },
  {
    files: ['**/*.ts', '**/*.cts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  { files: ['**/*.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  Object.entries(MAY_IMPORT).map(layer),
);
