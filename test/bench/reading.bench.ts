// Flag: --rows=N reads a smaller matrix than 60,000 × 1,000.
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readData } from '@core/data/read';
import { Random } from '@core/numeric/random';
import { sum } from '@core/numeric/vector';
import { withFiles } from '@main/jobs/operations/sources';
import { cpuSeconds, flag, hasRPackage, report, runR } from '../support/targets';

const ROWS = flag('rows', 60_000);
const SAMPLES = 1000;
const DISTINCT_ROWS = 500;

function writeMatrix(path, rows) {
  const random = new Random(1);
  const line = (cell) => Array.from({ length: SAMPLES }, cell).join('\t');
  const values = Array.from({ length: DISTINCT_ROWS }, () =>
    line(() => (8 + 2 * random.normal()).toFixed(4)),
  );
  writeFileSync(path, `gene\t${line((_, at) => `S${at}`)}\n`);
  for (let row = 0; row < rows; row++) {
    appendFileSync(path, `gene${row}\t${values[row % DISTINCT_ROWS]}\n`);
  }
}

async function timeReading(path, rows) {
  writeMatrix(path, rows);
  const file = { id: 'matrix', name: 'matrix.tsv' };
  const { result, seconds } = await cpuSeconds(() =>
    withFiles({ matrix: path }, (open) => readData(open.file(file), { as: 'auto', choices: {} })),
  );
  return { seconds, total: sum(result.matrix.values.values) };
}

const folder = mkdtempSync(join(tmpdir(), 'stratiscope-reading-'));
try {
  const path = join(folder, 'matrix.tsv');
  const quarter = await timeReading(path, ROWS / 4);
  const whole = await timeReading(path, ROWS);
  const peak = 1024 * process.resourceUsage().maxRSS;
  report('a quarter of the rows, seconds', quarter.seconds);
  report(`${ROWS} × ${SAMPLES}, seconds`, whole.seconds);
  report('time per row, whole over quarter', whole.seconds / (4 * quarter.seconds), {
    atMost: 1.3,
  });
  report("peak memory over the numbers' size", peak / (8 * ROWS * SAMPLES), { atMost: 3 });
  if (hasRPackage('utils')) {
    const [seconds, total] = runR(`
      classes <- c("character", rep("numeric", ${SAMPLES}))
      time <- system.time(x <- read.delim(${JSON.stringify(path)}, colClasses = classes))
      cat(time[["user.self"]] + time[["sys.self"]], sprintf("%.4f", sum(sapply(x[-1], sum))))`);
    report('read.delim, seconds', seconds);
    report('times as fast', seconds / whole.seconds, { atLeast: 1 });
    report('relative difference of the totals', Math.abs(whole.total / total - 1), {
      atMost: 1e-9,
    });
  } else console.log('R is not installed, so read.delim was not timed.');
} finally {
  rmSync(folder, { recursive: true });
}
