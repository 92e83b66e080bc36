// A program under tmux, and what it has on the screen.

/** `shows` waits until, of `names`, just the expected ones are in the rows of files. */
export function startInTmux(t, desktop, command, names, env = {}) {
  const socket = ['-u', '-S', desktop.path('tmux'), '-f', '/dev/null'];
  const tmux = (...args) => desktop.run('tmux', [...socket, ...args]);
  const session = ['new-session', '-x', '160', '-y', '60', ...command];
  // In control mode tmux prints a line whenever the pane's output changes.
  const { stdout } = desktop.spawn('tmux', [...socket, '-C', ...session], { env });
  desktop.onEnd(async () => {
    // After a mere hang-up, a program would still be saving its state while the home is removed.
    const { stdout: pid } = await tmux('display-message', '-p', '#{pane_pid}');
    if (pid) await desktop.run('sh', ['-c', 'kill -KILL "-$0"', pid.trim()]);
    await tmux('kill-server');
  });
  async function until(isRight) {
    for (let screen = ''; ;) {
      await stdout
        .next(/^%output/)
        .catch(() => Promise.reject(new Error(`waited in vain at:\n${screen.replace(/\n+/g, '\n')}`)));
      screen = (await tmux('capture-pane', '-p')).stdout;
      if (isRight(screen)) return t.pass();
    }
  }
  const rowsOf = (screen) => screen.split('\n').slice(1, -3).join('\n');
  return {
    until,
    keys: (...keys) => tmux('send-keys', ...keys),
    shows: (...expected) =>
      until((screen) => String(names.filter((name) => rowsOf(screen).includes(name))) === String(expected)),
  };
}
