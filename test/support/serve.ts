import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Starts the built `stratiscope serve`, with its autosave and recent projects in `home`. */
export async function serve(home, launcher = []) {
  const [command, ...args] = [...launcher, process.execPath, 'out/main/cli.js', 'serve'];
  const child = spawn(command, args, {
    env: { ...process.env, STRATISCOPE_HOME: home },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  child.stderr.on('data', (text) => /Press Ctrl-C/.test(text) || process.stderr.write(text));
  const exited = once(child, 'exit');
  const [line] = await Promise.race([once(child.stdout, 'data'), exited]);
  return {
    url: String(line).match(/http:\S+/)[0],
    pid: child.pid,
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      await exited;
    },
  };
}
