// Consensus clustering beside ConsensusClusterPlus, and a large study with its checks. --only=peer|large
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { adjustedRandIndex } from '@core/analysis/agreement';
import consensus from '@core/methods/grouping/consensus';
import { toRows } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { checksOf, runOf } from '../support/runs';
import { plantedGroups } from '../support/single-populations';
import { cpuSeconds, flag, hasRPackage, report, runR } from '../support/targets';

const only = flag('only', 'peer,large');

if (only.includes('peer') && hasRPackage('ConsensusClusterPlus')) {
  const { data } = plantedGroups(new Random(1), { features: 2000, samples: 200 });
  const file = join(tmpdir(), `consensus-${process.pid}.csv`);
  writeFileSync(file, toRows(data.matrix.values).join('\n'));
  for (const [algorithm, theirs] of [
    ['hierarchical', 'hc'],
    ['pam', 'pam'],
  ]) {
    const options = { algorithm, k: [2, 6], resamples: 100, centre: 'nothing' };
    await runOf(consensus, data, { ...options, resamples: 6 });
    const ours = await cpuSeconds(() => runOf(consensus, data, options));
    const [seconds] = runR(`
      x <- as.matrix(read.csv("${file}", header = FALSE)); pdf(NULL)
      cat("\\n", sum(system.time(suppressMessages(ConsensusClusterPlus::ConsensusClusterPlus(x, maxK = 6, reps = 100, clusterAlg = "${theirs}", seed = 1)))[1:2]))`);
    console.log(`  ${algorithm}: ${ours.seconds.toFixed(2)} s against ${seconds} s`);
    report(`${algorithm}: times as fast as ConsensusClusterPlus`, seconds / ours.seconds, {
      atLeast: 10,
    });
  }
  rmSync(file);
}

if (only.includes('large')) {
  const { data, labels } = plantedGroups(new Random(1), { features: 2000, samples: 2000 });
  const fitted = await cpuSeconds(() => runOf(consensus, data));
  report('2,000 × 2,000: processor seconds for the fit', fitted.seconds);
  const checked = await cpuSeconds(() => checksOf(fitted.result));
  report(
    `ARI, concluded ${checked.result.assessment.conclusion}`,
    adjustedRandIndex(fitted.result.fit.groups.labels, labels),
  );
  report('processor seconds with the checks', fitted.seconds + checked.seconds, { atMost: 120 });
  report('peak memory, MB', Math.round(process.resourceUsage().maxRSS / 1024), { atMost: 1024 });
}
