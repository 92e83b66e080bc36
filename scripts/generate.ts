// `npm run generate`
import { writeFileSync } from 'node:fs';
import { packageFile } from '../program/package-info.js';
import { generatedFiles } from './generated-files.js';
import { messageTemplate } from './message-template.js';

const files = { ...(await generatedFiles()), 'po/tde-hidden-files.pot': await messageTemplate() };
for (const [path, content] of Object.entries(files)) writeFileSync(packageFile(path), content);
