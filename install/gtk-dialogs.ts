// GTK's dialogs can be set to show hidden files, and a program that preselects a hidden file sets that for all programs.
import { runProgram } from './run-program.js';

const SCHEMAS = ['org.gtk.Settings.FileChooser', 'org.gtk.gtk4.Settings.FileChooser'];

const gsettings = (...args: string[]): Promise<string> =>
  runProgram(['gsettings', ...args], { timeout: 2000 });

/** The settings, of GTK 3 and of GTK 4, in which that is switched on. */
export async function schemasShowingHidden(): Promise<string[]> {
  const values = await Promise.all(
    SCHEMAS.map((schema) => gsettings('get', schema, 'show-hidden').catch(() => 'false')),
  );
  return SCHEMAS.filter((_, i) => values[i] === 'true');
}

export async function stopShowingHidden(): Promise<void> {
  for (const schema of await schemasShowingHidden()) await gsettings('set', schema, 'show-hidden', 'false');
}
