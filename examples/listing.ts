// Lists a folder, and again whenever the rules change what is hidden in it.
// Run: node dist/examples/listing.js [FOLDER]
import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { connect } from 'tde-hidden-files';

const folder = resolve(process.argv[2] ?? '.');
const entries = await readdir(folder, { withFileTypes: true });

const client = await connect();
const items = await client.items(
  entries.map((entry) => resolve(folder, entry.name) + (entry.isDirectory() ? '/' : '')),
);

const draw = (): void =>
  console.log(JSON.stringify(items.filter((item) => !item.isHidden()).map((item) => item.name)));
client.on('patternsChanged', draw).on('directoryChanged', draw);
draw();
