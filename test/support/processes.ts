import { execFileSync } from 'node:child_process';

function processTable() {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' });
  const rows = lines
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  // A zombie has ended, and only waits for its parent to notice.
  return rows.filter(([, , state]) => !state.startsWith('Z')).map((row) => row.map(Number));
}

export function childrenOf(parent) {
  return processTable()
    .filter(([, ppid]) => ppid === parent)
    .map(([pid]) => pid);
}

export function stillRunning(pids) {
  return processTable()
    .map(([pid]) => pid)
    .filter((pid) => pids.includes(pid));
}
