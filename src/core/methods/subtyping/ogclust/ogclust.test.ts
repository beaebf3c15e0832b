import { adjustedRandIndex } from '@core/analysis/agreement';
import { groupSizes } from '@core/analysis/results';
import { fitMethod } from '@core/analysis/run';
import { QUICK_DESIGN, simulateSubtypes } from '@core/families/subtyping/simulate';
import { bytesSource, readData } from '@core/data/read';
import { findColumn, numberColumn, numbersOf, textColumn } from '@core/data/table';
import { fitMultinomial } from '@core/models/multinomial/fit';
import { emptyModel } from '@core/models/multinomial/model';
import { concordance } from '@core/models/survival/concordance';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { correlation, indices, mean, order, standardDeviation } from '@core/numeric/vector';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import ogclust from '.';
import { everySample, withMixture } from './mixture';
import { DIFFUSE_MIXING } from './options';

const simulate = (changes = {}, seed = 1) =>
  simulateSubtypes(new Random(seed), { ...QUICK_DESIGN, ...changes });
const run = ({ data, options }, given = {}) =>
  fitMethod(ogclust, data, { ...options, bootstraps: 0, ...given });
const predict = ({ fit, options }, data) => ogclust.predict(fit.model, data, options);
const FIXED = { k: [3, 3], lambda: 0.1, refit: 'never' };

function caseData(matrixFile, clinicalFile) {
  const read = (name, as) => {
    const bytes = readFileSync(`test/fixtures/subtypes/${name}`);
    return readData(bytesSource(name, bytes), { as, choices: {} });
  };
  const { matrix } = read(matrixFile, 'matrix');
  return { shape: 'matrix', matrix, clinical: read(clinicalFile, 'table').table };
}

function withColumn(simulation, column) {
  const { clinical } = simulation.data;
  const columns = [...clinical.columns.filter(({ name }) => name !== column.name), column];
  return { ...simulation, data: { ...simulation.data, clinical: { ...clinical, columns } } };
}

const changed = (simulation, name, change) =>
  withColumn(simulation, numberColumn(name, numbersOf(simulation.data.clinical, name).map(change)));

describe('the fit', () => {
  it('never lowers the penalised likelihood', async () => {
    const outcomes = fc.constantFrom('normal', 'outliers', 'survival', 'binary');
    const losses = fc.constantFrom('squared', 'huber', 'adaptive-huber');
    const property = fc.asyncProperty(
      fc.nat(),
      outcomes,
      losses,
      fc.constantFrom('group', 'lasso'),
      async (seed, outcome, loss, penalty) => {
        const { input, options, fit } = await run(
          simulate({ outcome, shift: 1, spacing: 2, samples: 61 }, seed),
          { k: [1, 1], loss, penalty },
        );
        expect(fit.k).toBe(1);
        const weights = everySample(input);
        const { trace } = withMixture(
          { cohort: input, options },
          { k: 2, mixing: 0.5 },
          weights,
          (mixture) => {
            const random = new Random(seed, 'start');
            const { parameters } = mixture.regression.fit(
              new Float64Array(2 * weights.length).map(() => random.uniform()),
            );
            const problem = mixture.penalised({ lambda: 0.05, mixing: 0.5 });
            return fitMultinomial(problem, emptyModel(2, parameters), {
              maxIterations: 100,
              tolerance: 1e-8,
            });
          },
        );
        expect(
          trace.slice(1).every((value, at) => value >= trace[at] - 1e-8 * Math.abs(value)),
        ).toBe(true);
        expect(trace.at(-1)).toBeGreaterThan(trace[0]);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  it('numbers subtypes from the lowest outcome, whatever its units', async () => {
    const simulation = simulate();
    const { fit } = await run(simulation, FIXED);
    const flipped = await run(
      changed(simulation, 'Y', (value) => 5e4 - 1e3 * value),
      FIXED,
    );
    expect(
      fit.groups.labels.filter((label, at) => label !== simulation.truth.groups.labels[at]).length,
    ).toBeLessThan(4);
    expect(flipped.fit.groups.labels).toEqual(fit.groups.labels.map((label) => 4 - label));
    expect(flipped.fit.logLikelihood).toBeCloseTo(fit.logLikelihood - 120 * Math.log(1e3), 1);
  });

  it('mostly finds nothing in noise, and says so', async () => {
    const fits = [];
    for (const seed of indices(6))
      fits.push((await run(simulate({ spacing: 0, samples: 60 }, seed))).fit);
    const empty = fits.filter(({ k }) => k === 1);
    expect(empty.length).toBeGreaterThanOrEqual(4);
    expect(empty[0].features).toEqual([]);
    expect(empty[0].warnings.join()).toMatch(/No genes predicted/);
  });

  it.each(['huber', 'adaptive-huber', 'median-truncated'])(
    'finds subtypes among outliers with the %s loss',
    async (loss) => {
      const simulation = simulate({ outcome: 'outliers' });
      const { fit } = await run(simulation, { ...FIXED, loss });
      expect(
        adjustedRandIndex(fit.groups.extra.groupFromGenes, simulation.truth.groups.labels),
      ).toBeGreaterThan(0.85);
    },
  );

  it('selects true genes in most resamples, and others in few', async () => {
    const { fit } = await run(simulate(), {
      ...FIXED,
      penalty: 'lasso',
      lambda: 0.05,
      bootstraps: 25,
    });
    const frequencies = (keep) =>
      fit.details.resampling.genes.filter(({ row }) => keep(row)).map(({ frequency }) => frequency);
    expect(Math.max(...frequencies((row) => row < 9))).toBe(1);
    expect(Math.max(0, ...frequencies((row) => row >= 9))).toBeLessThan(0.5);
  });
});

describe('the final fit obeys the rules of the search', () => {
  const SURVIVAL = { survival: ['time', 'status'], event: ['1'] };

  it('so a signature that dwindles to no genes gives no subtypes', async () => {
    const data = caseData('gdc-expression.tsv', 'zero-genes-clinical.csv');
    const { fit } = await run({ data }, { ...SURVIVAL, survival: ['time', 'CNSR'], k: [2, 2] });
    expect([fit.k, ...fit.alternatives]).toEqual([1]);
    expect(fit.warnings.join()).toMatch(/No genes predicted/);
  });

  it('so a strong penalty does not dissolve the middle one of three subtypes', async () => {
    const data = caseData('empty-subtype.tsv.gz', 'empty-subtype-clinical.csv');
    const { fit } = await run({ data }, SURVIVAL);
    const planted = indices(200).map((sample) => sample % 3);
    expect(adjustedRandIndex(fit.groups.labels, planted)).toBeGreaterThan(0.85);
    expect(fit.converged).toBe(true);
  });

  it('so no subtype is nearly empty, even when too many are asked of noise', async () => {
    for (const seed of indices(6)) {
      const simulation = simulate({ outcome: 'survival', spacing: seed % 2, samples: 50 }, seed);
      const { fit } = await run(simulation, { k: [2, 4] });
      for (const { k, groups, features } of [fit, ...fit.alternatives]) {
        expect(Math.min(...groupSizes(groups))).toBeGreaterThanOrEqual(3);
        expect(features.length > 0).toBe(k > 1);
      }
    }
  });

  it('or says that it did not converge', async () => {
    const { fit } = await run(simulate(), { ...FIXED, iterations: 3 });
    expect(fit.converged).toBe(false);
    expect(fit.warnings.join()).toMatch(/did not converge/);
  });
});

describe('the suggested division', () => {
  const SUGGESTED = ogclust.suggestOptions();

  /** Twenty genes follow one factor, which moves the outcome. Three quarters are censored. */
  function gradient(seed, kind) {
    const random = new Random(seed, 'gradient');
    const { data } = simulate({ samples: 200, genes: 40, shift: 0 }, seed);
    const factor = indices(200).map(() => random.normal());
    for (const gene of indices(20))
      rowOf(data.matrix.values, gene).set(factor.map((value) => random.normal(value)));
    const ages = numbersOf(data.clinical, 'X1');
    const latent = factor.map((value, at) => random.normal(value + ages[at] / 2));
    const columns = [
      numberColumn(
        'time',
        latent.map((value) => Math.exp(Math.min(value, -0.5))),
      ),
      numberColumn(
        'status',
        latent.map((value) => +(value < -0.5)),
      ),
      numberColumn(
        'Y',
        latent.map((value) => (kind === 'binary' ? +(value > 1) : 100 + 10 * value)),
      ),
    ];
    const outcome =
      kind === 'survival' ? { survival: ['time', 'status'], event: ['1'] } : { outcome: 'Y' };
    const options = { ...outcome, covariates: ['X1'] };
    return { ...columns.reduce(withColumn, { data, options }), factor };
  }

  it('leaves distinct subtypes exactly as the mixture found them', async () => {
    const [plain, suggested] = [await run(simulate()), await run(simulate(), SUGGESTED)];
    expect(suggested.fit.summary.division).toBe('likeliest');
    expect(suggested.fit.model).toEqual(plain.fit.model);
  });

  it('cuts a censored gradient into ranges whose labels carry more than the likeliest do', async () => {
    const [training, fresh] = [gradient(1, 'survival'), gradient(2, 'survival')];
    const ranged = await run(training, SUGGESTED);
    expect(ranged.fit.summary.division).toBe('ranges');
    expect(Math.min(...groupSizes(ranged.fit.groups))).toBeGreaterThan(50);
    const truth = { times: fresh.factor, events: fresh.factor.map(() => 1) };
    const worth = (fitted) => concordance(truth, predict(fitted, fresh.data).groups.labels).value;
    expect(worth(ranged)).toBeGreaterThan(worth(await run(training)) + 0.1);
  });

  it.each(['survival', 'binary', 'continuous'])(
    'gives %s ranges that predict repeats',
    async (kind) => {
      const { data, ...rest } = gradient(3, kind);
      const fitted = await run({ data, ...rest }, { division: 'ranges', bootstraps: 2 });
      expect([fitted.fit, ...fitted.fit.alternatives].map(({ k }) => k)).toEqual([3, 2, 4]);
      const { labels, probabilities, extra } = predict(fitted, { ...data, clinical: null }).groups;
      expect(labels).toEqual(fitted.fit.groups.labels);
      expectClose(probabilities.values, fitted.fit.groups.probabilities.values, 1e-9);
      const inOrder = order(extra.predicted).map((sample) => labels[sample]);
      expect(inOrder).toEqual(labels.toSorted());
      const shown = { ...fitted, data, groupName: String };
      expect(ogclust.finding(shown)).toContain('ranges of one score');
      expect(
        JSON.stringify([ogclust.sections(shown), ogclust.methodsParagraph(shown)]),
      ).not.toMatch(/NaN|undefined/);
    },
  );

  it('predicts a measurement in its own units, with a slope near 1 in new patients', async () => {
    const fitted = await run(gradient(4, 'continuous'), { division: 'ranges' });
    const { data } = gradient(5, 'continuous');
    const { predicted } = predict(fitted, data).groups.extra;
    const actual = numbersOf(data.clinical, 'Y');
    const slope =
      (correlation(predicted, actual) * standardDeviation(actual)) / standardDeviation(predicted);
    expect(Math.abs(slope - 1)).toBeLessThan(0.2);
    expect(Math.abs(mean(predicted) - mean(actual))).toBeLessThan(3);
  });
});

describe('outcomes', () => {
  const describeAll = (fitted, data) =>
    JSON.stringify(ogclust.sections({ ...fitted, data, groupName: String }));

  it('predicts longer survival as a larger time, and copes with a time of 0', async () => {
    const design = { outcome: 'survival', spacing: 2 };
    const simulation = changed(simulate(design), 'time', (time, at) => (at === 0 ? 0 : time));
    const fitted = await run(simulation);
    expect(fitted.input.warnings.join()).toMatch(/1 follow-up time of 0 as .*half the shortest/);
    // The Methods text opens with the input's warnings.
    expect(ogclust.methodsParagraph(fitted)).not.toContain('half the shortest');
    const { data } = simulate(design, 2);
    const followUp = {
      times: numbersOf(data.clinical, 'time'),
      events: numbersOf(data.clinical, 'status'),
    };
    expect(
      concordance(followUp, predict(fitted, data).groups.extra.predicted).value,
    ).toBeGreaterThan(0.8);
    expect(describeAll(fitted, simulation.data)).toMatch(/Number at risk/);
  });

  it('predicts the chance of the second level of a yes/no outcome', async () => {
    const simulation = simulate({ outcome: 'binary' });
    const fitted = await run(simulation);
    const { data, truth } = simulate({ outcome: 'binary' }, 2);
    const { predicted } = predict(fitted, data).groups.extra;
    expect(Math.max(...predicted.filter((_, at) => truth.groups.labels[at] === 1))).toBeLessThan(
      Math.min(...predicted.filter((_, at) => truth.groups.labels[at] === 3)),
    );
    expect(predicted.every((chance) => chance > 0 && chance < 1)).toBe(true);
    expect(describeAll(fitted, simulation.data)).toMatch(/Odds ratio/);
  });

  it('leaves out samples without an outcome or a covariate, and covariates that repeat others', async () => {
    let simulation = changed(simulate(), 'Y', (value, at) => (at < 2 ? NaN : value));
    simulation = changed(simulation, 'X1', (value, at) => (at === 5 ? NaN : value));
    simulation = withColumn(simulation, {
      ...findColumn(simulation.data.clinical, 'X2'),
      name: 'copy',
    });
    const { input, fit } = await run(simulation, { ...FIXED, covariates: ['X1', 'X2', 'copy'] });
    expect(fit.groups.ids).toHaveLength(117);
    expect(input.warnings.join(' ')).toMatch(
      /2 samples without a known.*1 sample with a gap.*repeated others: copy/,
    );
  });

  it.each([
    ['outcome-as-covariate', { covariates: ['Y'] }, {}],
    ['too-many-subtypes', { k: [2, 8] }, { samples: 30 }],
    ['too-few-events', {}, { outcome: 'survival' }],
  ])('refuses with %s', async (code, given, design) => {
    const simulation = design.outcome
      ? changed(simulate(design), 'status', (_, at) => +(at < 2))
      : simulate(design);
    await expect(run(simulation, given)).rejects.toMatchObject({ code });
  });
});

describe('new samples', () => {
  it('get the labels from genes alone, whatever their outcome', async () => {
    const simulation = simulate({ shift: 1 });
    const fitted = await run(simulation, FIXED);
    const { groups } = predict(fitted, simulation.data);
    expect(groups.labels).toEqual(fitted.fit.groups.labels);
    expect(groups.labels).toEqual(fitted.fit.groups.extra.groupFromGenes);
    expect(groups.labels).not.toEqual(fitted.fit.groups.extra.groupWithOutcome);
    expect(predict(fitted, changed(simulation, 'Y', () => 0).data).groups).toEqual(groups);
  });

  it('get the fitted probabilities from a diffuse signature of unequally variable genes', async () => {
    const simulation = simulate({ samples: 80, genes: 300 });
    const { values } = simulation.data.matrix;
    const outcome = numbersOf(simulation.data.clinical, 'Y');
    const random = new Random(1, 'diffuse');
    for (const gene of indices(values.rows)) {
      const [spread, slope] = gene < 120 ? [3, 0.03] : [1, 0];
      rowOf(values, gene).set(outcome.map((value) => spread * random.normal(slope * value)));
    }
    const fitted = await run(simulation, { k: [2, 2] });
    expect(fitted.fit.details.tuning.mixing).toBe(DIFFUSE_MIXING);
    const { probabilities } = predict(fitted, simulation.data).groups;
    expectClose(probabilities.values, fitted.fit.groups.probabilities.values, 1e-9);
  });

  it('may lack covariates, or bring a category that training never had', async () => {
    const sites = (last) =>
      textColumn(
        'site',
        indices(120).map((at) => (at === 119 ? last : 'ab'[at % 2])),
      );
    const simulation = withColumn(simulate(), sites('a'));
    const fitted = await run(simulation, { ...FIXED, covariates: ['X1', 'site'] });
    const usual = predict(fitted, simulation.data);
    const unseen = predict(fitted, withColumn(simulation, sites('c')).data);
    expect(usual.warnings).toEqual([]);
    expect(unseen.warnings.join()).toMatch(/"site".*1 sample/);
    expect(unseen.groups.extra.predicted.slice(0, -1)).toEqual(
      usual.groups.extra.predicted.slice(0, -1),
    );
    const bare = predict(fitted, { ...simulation.data, clinical: null });
    expect(bare.groups.labels).toEqual(usual.groups.labels);
    expect(bare.warnings).toHaveLength(2);
  });
});
