import type { SetData } from './set.js';

export const python: SetData = {
  title: 'Python',
  description: 'Caches, bytecode and packaging metadata',
  typicalNames: '__pycache__, tool.pyc, tool.egg-info',
  rules: [
    {
      pattern: '@(__pycache__|.@(pytest|mypy|ruff)_cache|.hypothesis|.ipynb_checkpoints|.tox|.nox|.eggs)',
      files: 'folders',
    },
    { pattern: '?*@(.py[co]|$py.class)', files: 'others' },
    { pattern: '?*.@(egg|dist)-info' },
    // coverage.py's data, and its report.
    { pattern: '.coverage', files: 'others' },
    { pattern: 'htmlcov', beside: '.coverage', files: 'folders' },
  ],
};
