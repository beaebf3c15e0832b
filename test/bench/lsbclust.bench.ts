// Flags: --part=peer or --part=scale runs one half.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fitMethod } from '@core/analysis/run';
import { simulatedPanel } from '@core/families/trajectories/simulated-panel';
import method from '@core/methods/trajectories/lsbclust';
import { simulateTables } from '@core/methods/trajectories/lsbclust/simulate';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { cpuSeconds, flag, hasRPackage, report, runR } from '../support/targets';

const FIXED = { none: 'none', markers: 'rows', visits: 'columns' };
const PARTS = ['level', 'markers', 'visits', 'pattern'];

/** The paper's settings: 100 starts for the interactions and 1,000 for each k-means. */
function runPeer({ tables, layout }, counts, shared) {
  const folder = mkdtempSync(join(tmpdir(), 'lsbclust-'));
  const file = join(folder, 'cells.txt');
  writeFileSync(file, tables.values.join('\n'));
  const [seconds, ...losses] = runR(`suppressMessages(library(lsbclust))
    cells <- scan(${JSON.stringify(file)}, quiet = TRUE)
    x <- aperm(array(cells, c(${layout.visits}, ${layout.markers}, ${tables.rows})), c(2, 1, 3))
    dimnames(x) <- list(1:${layout.markers}, 1:${layout.visits}, NULL); set.seed(1)
    time <- system.time(f <- lsbclust(x, nclust = c(${counts}), fixed = "${FIXED[shared]}",
      nstart = 100, nstart.kmeans = 1000, verbose = -1))
    within <- c(f$overall$tot.withinss * ${tables.columns}, f$rows$tot.withinss * ${layout.visits},
      f$columns$tot.withinss * ${layout.markers}, f$interactions$minloss * f$interactions$maxloss)
    cat("\\n", time[[1]] + time[[2]], format(within, digits = 15), "\\n")`);
  rmSync(folder, { recursive: true });
  return { seconds, losses };
}

async function compare(name, { data, options }, counts, shared) {
  const [levelGroups, markerGroups, visitGroups, patternGroups] = counts;
  const settings = {
    levelGroups,
    markerGroups,
    visitGroups,
    patternGroups,
    shared,
    standardise: 'no',
  };
  const { result, seconds } = await cpuSeconds(() =>
    fitMethod(method, data, { ...options, ...settings }),
  );
  const again = await cpuSeconds(() => fitMethod(method, data, { ...options, ...settings }));
  const peer = runPeer(result.input, counts, shared);
  console.log(name);
  report('  seconds', seconds);
  report("  the package's seconds", peer.seconds);
  report('  times as fast', peer.seconds / seconds, { atLeast: 5 });
  report('  times as fast in a second run', peer.seconds / again.seconds);
  PARTS.forEach((part, at) => {
    const { loss } = result.fit.details.groupings.find((grouping) => grouping.part === part);
    report(`  ${part} loss over the package's`, Number((loss / peer.losses[at]).toFixed(9)), {
      atMost: 1,
    });
  });
}

/** The paper's survey, which comes with the package. */
function cars() {
  const cells = runR('data(dcars, package = "lsbclust"); cat(aperm(dcars, c(2, 1, 3)))');
  return simulatedPanel({
    ids: indices(187).map((subject) => `P${subject + 1}`),
    measures: indices(10).map((brand) => `brand${brand + 1}`),
    times: indices(8),
    valueAt: (subject, brand, attribute) => cells[subject * 80 + brand * 8 + attribute],
  });
}

async function againstPeer() {
  if (!hasRPackage('lsbclust')) return console.log('skipped: the R package lsbclust is not here');
  // The first fit in the process, so compilation counts.
  await compare('cars', cars(), [5, 5, 6, 8], 'markers');
  for (const [subjects, shared] of [
    [100, 'none'],
    [200, 'visits'],
  ]) {
    const simulation = simulateTables(new Random(1), { subjects, shared, noise: 1.5 });
    await compare(
      `${subjects} simulated subjects, shared: ${shared}`,
      simulation,
      [5, 5, 5, 5],
      shared,
    );
  }
}

async function atScale() {
  const times = [];
  for (const subjects of [500, 2000]) {
    const { data, options } = simulateTables(new Random(1), { subjects });
    const { seconds } = await cpuSeconds(() => fitMethod(method, data, options));
    report(`${subjects} subjects, defaults: seconds`, seconds, { atMost: 60 });
    times.push(seconds);
  }
  report('time for four times the subjects', times[1] / times[0]);
}

if (flag('part', 'peer') === 'peer') await againstPeer();
if (flag('part', 'scale') === 'scale') await atScale();
