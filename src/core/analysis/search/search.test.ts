import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../numeric/random';
import { Context } from '../tasks';
import { chooseFit, tryEachK, type SearchPlan, runEachK } from './choice';
import { BY_BIC, type Trial } from './description';
import { describeChoice, searchSection } from './section';
import { bestStart, defineStarts, runStarts } from './starts';

const context = () => new Context(new Random(1));

describe('starts', () => {
  it('picks the best and counts failures and agreement', () => {
    const attempts = [-5, null, -1, NaN, -1.005].map((objective) => objective && { objective });
    const { best, tally } = bestStart([...attempts.slice(0, 3), { objective: NaN }, attempts[4]]);
    expect(best).toEqual({ objective: -1 });
    expect(tally).toEqual({ tried: 5, failed: 2, compared: 3, atBest: 2 });
  });

  it('finishes further starts only while none stands', () => {
    const finished = [];
    const { best, tally } = runStarts({
      starts: 6,
      finalists: 2,
      begin: (start) => ({ objective: start }),
      finish: ({ objective }) => (finished.push(objective), { objective }),
      admit: ({ objective }) => objective < 4,
    });
    expect(finished).toEqual([5, 4, 3, 2]);
    expect(best).toEqual({ objective: 3 });
    expect(tally).toEqual({ tried: 6, failed: 2, compared: 2, atBest: 1 });
  });

  it('counts a brief run that already has the best groups', () => {
    const partitions = [
      [0, 0, 0, 1, 1, 1],
      [1, 1, 1, 0, 0, 0],
      [0, 1, 0, 1, 0, 1],
    ];
    const { tally } = runStarts({
      starts: 3,
      begin: (start) => ({ objective: -start, labels: partitions[start] }),
      finish: (brief) => ({ ...brief, objective: 10 }),
      labels: ({ labels }) => labels,
    });
    expect(tally).toEqual({ tried: 3, failed: 0, compared: 3, atBest: 2 });
  });

  const asTasks = defineStarts('test', {
    begin: (table, { k, start }) => ({ objective: table[k][start] ?? NaN }),
    finish: (_, { objective }) => (objective % 3 === 0 ? null : { objective: objective % 7 }),
  });

  it('gives the same winners as tasks and in turn', async () => {
    const objectives = fc.array(fc.option(fc.nat(50)), { minLength: 1, maxLength: 8 });
    const property = fc.asyncProperty(fc.array(objectives), async (table) => {
      const cases = table.map(({ length }, k) => ({ k, starts: length, finalists: 2 }));
      const inTurn = cases.map((own) =>
        runStarts({
          ...own,
          begin: (start) => ({ objective: table[own.k][start] ?? NaN }),
          finish: ({ objective }) => (objective % 3 === 0 ? null : { objective: objective % 7 }),
        }),
      );
      expect(await asTasks(table, cases, context())).toEqual(inTurn);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });
});

describe('the choice of K', () => {
  async function search(rows: (Partial<Trial> | null)[], more: Partial<SearchPlan> = {}, pace?) {
    const counts = rows.map((_, at) => at + 1);
    const plan: SearchPlan = { noun: ['class', 'classes'], criterion: BY_BIC, counts, ...more };
    const solve = async (wave) =>
      wave.map((k) => rows[k - 1] && { k, score: 0, converged: true, ...rows[k - 1] });
    const tried = await tryEachK(plan, solve, context(), pace);
    return chooseFit(plan, tried, ({ k, kept }) => ({ k: kept ?? k, warnings: [] }));
  }

  it('says nothing of a clear choice, and keeps the others', async () => {
    const fit = await search([{ score: 30 }, { score: 10 }, { score: 20 }]);
    expect([fit.k, fit.warnings]).toEqual([2, []]);
    expect(fit.alternatives.map(({ k }) => k)).toEqual([1, 3]);
    expect(describeChoice(fit.alternatives[1])).toContain('the analyst chose 3');
    expect(searchSection(fit).blocks.map(({ type }) => type)).toEqual([
      'paragraph',
      'figure',
      'table',
    ]);
  });

  it.each([
    ['an empty class', { sizes: [60, 0, 40] }, {}],
    ['a tiny class', { sizes: [60, 3, 37] }, { fewestMembers: 5 }],
    ['did not converge', { converged: false }, { needsConvergence: true }],
    ['uses no genes', { flaw: 'uses no genes' }, {}],
  ])('passes over a fit, and says: %s', async (reason, third, plan) => {
    const fit = await search([{ score: 30 }, { score: 20 }, { score: 10, ...third }], plan);
    expect(fit.k).toBe(2);
    expect(fit.warnings).toEqual([expect.stringContaining(reason)]);
  });

  it.each([
    [/hardly tells 2 classes from 1 class/, [{ score: 11 }, { score: 10 }, { score: 20 }], {}],
    [/largest that was tried/, [{ score: 30 }, { score: 10 }], {}],
    [/smallest that was tried/, [null, { score: 1 }, { score: 10 }], { counts: [2, 3] }],
    [/No usable fit was found with 3 classes/, [{ score: 30 }, { score: 10 }, null], {}],
    [/only 2 samples/, [{ score: 30 }, { score: 10, sizes: [98, 2] }, { score: 30 }], {}],
  ])('warns: %s', async (warning, rows, plan) => {
    expect((await search(rows, plan)).warnings).toEqual([expect.stringMatching(warning)]);
  });

  it('stops when it runs out of patience, unless the range was asked for', async () => {
    const rows = [9, 1, 5, 6, 0].map((score) => ({ score: 10 * score }));
    expect((await search(rows, { patience: 2 }, 'inTurn')).search.trials).toHaveLength(4);
    const rising = [9, 1, 5, 6, 7, 8, 0].map((score) => ({ score: 10 * score }));
    expect((await search(rising, { patience: 2 })).search.trials).toHaveLength(5);
    expect((await search(rows, { patience: 2, asked: [1, 5] })).k).toBe(5);
  });

  it('tries the same values inside a task', () => {
    const scores = [90, 10, 50, 60, 0];
    const plan: SearchPlan = {
      noun: ['a', 'b'],
      criterion: BY_BIC,
      counts: [1, 2, 3, 4, 5],
      patience: 2,
    };
    const { counts } = runEachK(plan, (k) => ({ k, score: scores[k - 1], converged: true }));
    expect(counts).toEqual([1, 2, 3, 4]);
  });

  it('takes a fit that shed a class for neither a rival, an edge nor the analyst’s choice', async () => {
    const fit = await search([{ score: 30 }, { score: 11 }, { score: 10, kept: 2 }]);
    expect([fit.k, fit.warnings]).toEqual([2, [expect.stringContaining('1 emptied')]]);
    expect(fit.alternatives.map(({ k }) => k)).toEqual([1]);
    expect(describeChoice(fit)).not.toContain('analyst');
  });

  it('puts the edge at the plan’s limit', async () => {
    const rows = [{ score: 30 }, { score: 10 }];
    expect((await search(rows, { limit: 9 })).warnings).toEqual([]);
    expect((await search(rows, { limit: 2, atLimit: 'Go on.' })).warnings[0]).toMatch(/Go on\.$/);
  });

  it('draws other criteria alongside', async () => {
    const rows = [30, 10].map((score) => ({ score, figures: { AIC: score - 1 } }));
    const fit = await search(rows, { criterion: { ...BY_BIC, alongside: ['AIC'] } });
    const layers = [{ name: 'BIC', y: [30, 10] }, { name: 'AIC', y: [29, 9] }, { at: 2 }];
    expect(searchSection(fit).blocks[1]).toMatchObject({ chart: { layers } });
  });

  it('refuses when nothing can be fitted', async () => {
    await expect(search([null, null])).rejects.toThrow(/no usable fit with 1 and 2 classes/);
  });
});
