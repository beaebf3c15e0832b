// The parametric bootstrap test of K classes against K − 1 (McLachlan 1987).
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { drawValues } from '@core/models/latent-class/draw';
import type { Problem } from '@core/models/latent-class/problem';
import type { Classes } from '@core/models/latent-class/structure';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { indices } from '@core/numeric/vector';
import { climb } from './climb';
import { fitGrowthMixture } from './fit';
import type { Input } from './input';
import type { Options } from './options';
import { Search } from './search';
import { fitOneClass } from './appraisal';
import type { ClassTest, GrowthFit } from './solution';

interface Hypothesis {
  problem: Problem;
  single: Float64Array;
  fewer: Classes;
}

const EFFORT = { fast: { starts: 10, iterations: 200 }, slow: { starts: 5, iterations: 100 } };
/** Once so many draws have gained as much, more cannot make the p-value small (Besag and Clifford 1991). */
const ENOUGH = 10;
const WAVE = 20;

/** The data and every draw get the same search, so that one which misses maxima favours neither. */
const gainTask = defineTask(
  'growth-mixture/class-test',
  async (given: Hypothesis, { isDrawn }: TaskItem & { isDrawn: boolean }, context) => {
    const { problem: observed, single, fewer } = given;
    const drawn = isDrawn ? drawValues(observed, fewer, context.random.fork('draw')) : null;
    const series = observed.series.map((one, at) => ({
      ...one,
      values: drawn?.[at] ?? one.values,
    }));
    const problem = { ...observed, series };
    const effort = EFFORT[hasSummaries(problem.structure) ? 'fast' : 'slow'];
    const base = climb(problem, fewer, effort.iterations);
    if (!base) return null;
    const search = new Search(problem, single, effort, context.random.fork('sample'));
    search.continueFrom(base);
    const best = (await search.next(fewer.length + 1, context)).maxima.at(0);
    return best ? Math.max(0, 2 * (best.objective - base.objective)) : null;
  },
);

async function testOne(hypothesis: Hypothesis, most: number, context: Context) {
  const [statistic] = await context
    .span(0, 0)
    .map(gainTask, hypothesis, [{ key: 'observed', isDrawn: false }]);
  if (statistic === null) return [];
  const gains: (number | null)[] = [];
  const countAsLarge = () => gains.filter((gain) => gain === null || gain >= statistic).length;
  while (gains.length < most && countAsLarge() < ENOUGH) {
    const wave = indices(most).slice(gains.length, gains.length + WAVE);
    const items = wave.map((draw) => ({ key: `${draw}`, isDrawn: true }));
    const stage = context.span(gains.length / most, (gains.length + wave.length) / most);
    gains.push(...(await stage.map(gainTask, hypothesis, items)));
  }
  const [draws, asLarge] = [gains.length, countAsLarge()];
  const failed = gains.filter((gain) => gain === null).length;
  const k = hypothesis.fewer.length + 1;
  return [{ k, statistic, draws, asLarge, failed, p: (asLarge + 1) / (draws + 1) }];
}

/** Each K that was fitted, up to one more than that of the first of `fits`, which was chosen. */
export async function testClassCounts(
  input: Input,
  options: Options,
  fits: GrowthFit[],
  context: Context,
): Promise<ClassTest[]> {
  const [{ k: chosen, details }] = fits;
  const settled = details.selection;
  const first = settled && fitOneClass({ input, options }, settled.form);
  if (!first) return [];
  const counts = fits.map(({ k }) => k).filter((k) => k > 1 && k <= chosen + 1);
  const tests: ClassTest[] = [];
  for (const [at, k] of counts.sort((a, b) => a - b).entries()) {
    const label = `Testing ${k} classes against ${k - 1}`;
    const stage = context.stage(label, at / counts.length, (at + 1) / counts.length);
    const { model } =
      fits.find((fit) => fit.k === k - 1) ??
      (await fitGrowthMixture(input, { ...options, k: [k - 1, k - 1], settled }, stage.span(0, 0)));
    const hypothesis = { problem: first.problem, single: first.single, fewer: model.classes };
    tests.push(...(await testOne(hypothesis, options.classTestDraws, stage)));
  }
  return tests;
}
