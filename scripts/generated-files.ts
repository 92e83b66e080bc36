// The committed files that are made from the source. A test holds them to it.
import { interfaceXml } from '../bus/introspection.js';
import { program } from '../cli/program.js';
import { INTERFACE_FILE, MARK } from '../install/service-files.js';
import { daemonCommand } from '../daemon/options.js';
import { manPage } from './man-page.js';

export async function generatedFiles(): Promise<Record<string, string>> {
  return {
    'man/tde-hidden.1': manPage(await program(), 'tde-hiddend'),
    'man/tde-hiddend.1': manPage(daemonCommand(), 'tde-hidden'),
    [`systemd/${INTERFACE_FILE}`]: interfaceXml().replace(
      '<node>',
      `<!-- ${MARK}; made from bus/interface.ts. -->\n$&`,
    ),
  };
}
