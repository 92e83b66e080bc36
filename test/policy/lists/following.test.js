// followFolder and unfollowFolder.
import test from 'ava';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { needs } from '../../support/needs.js';

test.serial(
  'a followed folder is watched with no query, whichever lists are switched on later',
  async (t) => {
    const desktop = await Desktop.start(t);
    const folder = desktop.folder('shown');
    await desktop.call('followFolder', Buffer.from(`${folder}/`));
    for (const key of ['readDotHidden', 'readGitIgnore']) {
      await desktop.call('setSetting', key, 'true');
      await desktop.call('classify', Buffer.from(folder), Buffer.from('x'));
      desktop.save(`${key}\n`, 'shown/.hidden');
      t.is((await desktop.folderSignals.next())[0], folder);
    }
  },
);

test.serial('it keeps its watch while another program sweeps the disk, until it is unfollowed', async (t) => {
  const desktop = await Desktop.start(t, {
    rules: kdeglobals('', { readDotHidden: true }),
    settings: 'watchedFolders=4',
  });
  const [dropped, kept] = ['dropped', 'kept'].map((name) => desktop.folder(name));
  const sweep = async () => {
    for (let i = 0; i < 20; i++)
      await desktop.call('classify', Buffer.from(desktop.folder(`other${i}`)), Buffer.from('x'));
  };
  for (const folder of [dropped, kept]) await desktop.call('followFolder', Buffer.from(folder));
  await sweep();
  desktop.save('x\n', 'dropped/.hidden');
  t.is((await desktop.folderSignals.next())[0], dropped);
  await desktop.call('unfollowFolder', Buffer.from(dropped));
  await sweep();
  for (const name of ['dropped', 'kept']) desktop.save('y\n', `${name}/.hidden`);
  t.is((await desktop.folderSignals.next())[0], kept);
});

needs('libglib2.0-bin')('a relative folder is refused, and so is one too many', async (t) => {
  const desktop = await Desktop.start(t);
  t.regex((await desktop.gdbus('followFolder', "b'relative'")).stderr, /InvalidArgs/);
  t.like(await desktop.gdbus('unfollowFolder', "b'/never followed'"), { status: 0 });
  await Promise.all(
    Array.from({ length: 8192 }, (_, i) => desktop.call('followFolder', Buffer.from(`/${i}`))),
  );
  await t.throwsAsync(desktop.call('followFolder', Buffer.from('/more')), { code: 'LimitsExceeded' });
  await t.notThrowsAsync(desktop.call('followFolder', Buffer.from('/1')));
});
