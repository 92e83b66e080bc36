// `npm run generate`
import { writeFileSync } from 'node:fs';
import { packageFile } from '../program/package-info.js';
import { generatedFiles } from './generated-files.js';

for (const [path, content] of Object.entries(await generatedFiles()))
  writeFileSync(packageFile(path), content);
