// Builds bench/c/qt.cc, for the tests and the benchmarks.
import { existsSync } from 'node:fs';
import { qtFlags } from '../install/desktops/qt.js';
import { runProgram } from '../install/run-program.js';
import { packageFile } from '../program/package-info.js';

/** That of this machine's Dolphin. */
export const KIO_VERSION = existsSync('/usr/include/KF6/KIOCore') ? 6 : 5;

const KDE_HEADERS = ['', 'KIO', 'KIOCore', 'KIOWidgets', 'KCoreAddons'];

export async function buildQtProgram(path: string, version: 5 | 6, withKio: boolean): Promise<void> {
  const kde = [
    '-DWITH_KIO',
    `-isystem${await runProgram(['pkg-config', '--variable=libdir', `Qt${version}Core`])}/qt${version}/mkspecs/linux-g++`,
    ...KDE_HEADERS.map((folder) => `-isystem/usr/include/KF${version}/${folder}`),
    ...['KIOCore', 'KIOWidgets', 'CoreAddons'].map((name) => `-lKF${version}${name}`),
  ];
  const flags = [...(withKio ? kde : []), ...(await qtFlags(version, 'Widgets', 'DBus'))];
  await runProgram([
    'c++',
    '-std=c++17',
    '-fPIC',
    '-Wall',
    '-Wextra',
    '-Werror',
    packageFile('bench/c/qt.cc'),
    '-o',
    path,
    ...flags,
  ]);
}
