// The first thing that each program does. An old Node has to get this far, so this file and the two bin.cts use
// no new syntax.
import fs = require('fs');

/** Ends the process with one line, if this Node is too old. */
function requireNode(name: string, status: number): void {
  const { engines } = JSON.parse(fs.readFileSync(`${__dirname}/../../package.json`, 'utf8')) as {
    engines: { node: string };
  };
  const needed = engines.node.slice('>='.length);
  const [[major, minor], [leastMajor, leastMinor]] = [process.versions.node, needed].map((version) =>
    version.split('.').map(Number),
  );
  if ((major - leastMajor || minor - leastMinor) >= 0) return;
  console.error(
    `${name}: needs Node ${needed} or later, but ${process.execPath} is ${process.versions.node}`,
  );
  process.exit(status);
}

/** Node 22 has one. Its usual place is in /tmp, where another user could have made the folder first. */
function useCompileCache(): void {
  const { enableCompileCache } = module.constructor as { enableCompileCache?: (folder: string) => unknown };
  const folder = process.env.XDG_RUNTIME_DIR;
  if (enableCompileCache && folder && fs.existsSync(folder) && fs.statSync(folder).uid === process.getuid!())
    enableCompileCache(`${folder}/tde-hidden-files`);
}

export = (name: string, failureStatus: number): void => {
  requireNode(name, failureStatus);
  useCompileCache();
};
