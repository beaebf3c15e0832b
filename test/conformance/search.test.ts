// What can go wrong in a search over K reaches the analyst, whatever the method.
import { groupSizes } from '@core/analysis/results';
import { Context, runTaskCall } from '@core/analysis/tasks';
import { Random } from '@core/numeric/random';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { ENROLLED, expectPresentable, fitQuickly } from './enrolled';

// No one data set gives every method an empty group or a tie, so these are written into the trials
// that its own solver found, on their way to the choice.
const staged = vi.hoisted(() => ({ change: null }));
vi.mock('@core/analysis/search/choice', async (importOriginal) => {
  const real = await importOriginal();
  const changed = (trials) => trials.map((trial) => ({ ...trial, ...staged.change?.(trial) }));
  return {
    ...real,
    bestTrial: (plan, trials) =>
      trials.find(({ k }) => k === real.bestTrial(plan, changed(trials)).k) ??
      real.bestTrial(plan, trials),
    chooseAmong: (plan, trials, toFit) => real.chooseAmong(plan, changed(trials), toFit),
    chooseFit: (plan, tried, toFit) =>
      real.chooseFit(plan, { ...tried, trials: changed(tried.trials) }, toFit),
  };
});
afterEach(() => (staged.change = null));

const fitsOf = (fit) => [fit, ...(fit.alternatives ?? [])];
const trialOf = ({ search }, k) => search.trials.find((trial) => trial.k === k);
const warned = ({ warnings }) => warnings.join(' ');
const withK = (fit, k) => fitsOf(fit).find((one) => one.k === k);

/** Runs each task once, however often the search is repeated. */
function remembering() {
  const results = new Map();
  return async (shared, calls) => {
    const found = [];
    for (const call of calls) {
      const key = `${call.streamKey} ${JSON.stringify(call.item)}`;
      if (!results.has(key)) results.set(key, await runTaskCall(shared, call, () => {}));
      found.push(structuredClone(results.get(key)));
    }
    return found;
  };
}

/** These offer other values of K without giving each one score to be compared by. */
const WITHOUT_ONE_SCORE = {
  'tri-sfsvd': 'Layers are peeled off in turn, so a smaller K is the first layers of the same fit.',
  centrex: 'K is the number of centres found; the others come from assuming more or less noise.',
  ogclust: 'K is tuned together with the penalty, by paired differences in held-out samples.',
  'screened-kmeans': 'K is tuned together with the number of genes, in the same way.',
};

const takingK = ENROLLED.filter(([, method]) => method.options.k?.type === 'range');

describe.each(takingK)('%s', (_id, method) => {
  const executor = remembering();
  let whole;
  /** Two values of K, the better of which is at an edge. */
  let range;
  let narrow;

  async function fitNarrow(changes, tasks) {
    const fitted = await fitQuickly(
      method,
      { k: range, ...changes },
      new Context(new Random(1), tasks),
    );
    expectPresentable(method, fitted.data, fitted);
    return fitted.fit;
  }

  beforeAll(async () => {
    whole = await fitQuickly(method);
    if (!whole.fit.search) return;
    const { chosen, criterion } = whole.fit.search;
    const lowest = Math.max(criterion.lowest ?? 1, method.options.k.min, 1);
    const top = Math.min(chosen, 3);
    range = top > lowest ? [top - 1, top] : [chosen + 1, chosen + 2];
    narrow = await fitNarrow({}, executor);
  });

  it('compares values of K through the shared search only, and shows it', () => {
    const { fit } = whole;
    expect(!fit.search && fitsOf(fit).length > 1).toBe(method.id in WITHOUT_ONE_SCORE);
    if (!fit.search) return;
    const tables = method
      .sections(whole)
      .flatMap(({ blocks }) => blocks.filter(({ rows }) => rows));
    const listsEachK = ({ rows }) =>
      fit.search.trials.every(({ k }) => rows.some(([first]) => first === k));
    expect(tables.some(listsEachK)).toBe(true);
    for (const one of fitsOf(fit)) {
      const { converged, sizes } = trialOf(fit, one.k);
      expect(converged).toBe(one.converged);
      if (one.groups?.probabilities.columns !== one.k || !sizes) continue;
      // Where clusters overlap, a member counts in each.
      const overlapping = one.biclusters?.map(({ samples }) => samples.length).toSorted();
      expect([groupSizes(one.groups).toSorted(), overlapping]).toContainEqual(sizes.toSorted());
    }
  });

  const ofSearch = (title, test) =>
    it(title, (context) =>
      narrow
        ? test(context)
        : context.skip(WITHOUT_ONE_SCORE[method.id] ?? 'it compares no values of K'),
    );

  ofSearch('says that the best K is at the edge of the range', () => {
    expect(warned(narrow)).toMatch(/at the edge of the range/);
  });

  if (method.checks.kind === 'held-out') {
    it('says that the most subtypes tried were the best', async () => {
      expect(warned(whole.fit)).not.toMatch(/edge of the range/);
      range = [whole.fit.k - 1, whole.fit.k];
      expect(warned(await fitNarrow())).toMatch(/at the edge of the range/);
    });
  }

  ofSearch('passes over a fit with an empty group', async ({ skip }) => {
    if (!trialOf(narrow, narrow.k).sizes) skip('its K counts something that needs no members');
    staged.change = ({ k, sizes }) => k === narrow.k && { sizes: sizes.with(0, 0) };
    const fit = await fitNarrow({}, executor);
    expect(fit.k).not.toBe(narrow.k);
    expect(warned(withK(fit, narrow.k))).toMatch(/is empty/);
  });

  ofSearch('warns of a tiny group', async ({ skip }) => {
    if (!trialOf(narrow, narrow.k).sizes) skip('its K counts something that needs no members');
    staged.change = ({ k }) => k === narrow.k && { sizes: [1, ...new Array(k - 1).fill(50)] };
    expect(warned(withK(await fitNarrow({}, executor), narrow.k))).toMatch(
      /smallest .* has only 1 /,
    );
  });

  ofSearch('warns of a near tie', async ({ skip }) => {
    if (narrow.search.rule) skip('it reads K from the shape of a curve, not from the best score');
    const { score } = trialOf(narrow, narrow.k);
    staged.change = ({ k }) => ({ score: score + 1e-6 * k });
    expect(warned(await fitNarrow({}, executor))).toMatch(/hardly tells/);
  });

  if (method.options.iterations) {
    ofSearch('admits that one iteration was too few', async () => {
      const fit = await fitNarrow({ iterations: 1 });
      for (const one of fitsOf(fit)) {
        if (!one.converged) expect(warned(one)).toMatch(/not converge/);
        else {
          // A good start can be the answer, but then further iterations must add nothing.
          const [early, final] = [fit, narrow].map((own) => trialOf(own, one.k).score);
          expect(Math.abs(early - final), `K = ${one.k}`).toBeLessThanOrEqual(
            0.001 * Math.abs(final),
          );
        }
      }
    });
  }
});
