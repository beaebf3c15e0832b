import { resolveOptions } from '@core/data/resolve-options';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { Chain } from './chain';
import { takeExpectations } from './expectations';
import { readStudy, selectStudySubjects } from './input';
import { Objective } from './objective';
import { options as specs } from './options';
import { pathLikelihood } from './path-sampling';
import { PAPER_DESIGN, simulateDesign } from './simulate';
import { specify } from './specification';

const simulation = simulateDesign({ ...PAPER_DESIGN, subjects: 150 }, new Random(1));

function setUp(changes = {}, subjects = 150) {
  const options = resolveOptions(specs, { ...simulation.options, ...changes });
  const whole = readStudy(simulation.data, options);
  const model = specify(whole, options, 2);
  const study = selectStudySubjects(whole, indices(subjects));
  const objective = new Objective(study, model);
  const point = objective.requirePoint(
    Float64Array.from(model.parameters, ({ role, start }) => (role === 'effect' ? 0.3 : start)),
  );
  const chain = new Chain(study, model, new Random(2));
  chain.aim(point.implied.energy, point.edges);
  chain.sweep(20);
  return { study, model, objective, point, chain };
}

describe('the two-level model', () => {
  it('has the paper’s 142 parameters', () => {
    expect(setUp().model.parameters.length).toBe(142);
  });

  it('has a gradient that matches differences, for every kind of parameter', () => {
    const { model, objective, point, chain } = setUp({ terms: 'both', samePaths: true });
    const { scatter } = takeExpectations(chain, 4);
    const gradient = objective.gradient(point, scatter);
    for (const at of indices(model.parameters.length).filter((one) => one % 3 === 0)) {
      const [down, up] = [-1e-5, 1e-5].map((step) => {
        const moved = point.values.map((value, other) => value + (other === at ? step : 0));
        return objective.value(objective.requirePoint(moved), scatter);
      });
      expect((up - down) / 2e-5).toBeCloseTo(gradient[at], 2);
    }
  });

  it('draws squared and multiplied traits so that the slope of their log-density averages zero', () => {
    const { study, model, point, chain } = setUp({ terms: 'both' }, 30);
    const { values: energy, columns: width } = point.implied.energy;
    const trait = study.answers.columns;
    // Stein's identity: E[x · ∂energy/∂x] = 1.
    const stein = (start) => {
      const record = chain.state.values.subarray(start, start + width);
      const pull = (at) =>
        record[at] *
        record.reduce((total, value, other) => total + value * energy[at * width + other], 0);
      return model.products.reduce((total, { variables, regressor }) => {
        return (
          total + variables.filter((one) => one === trait).length * pull(model.measured + regressor)
        );
      }, pull(trait));
    };
    const draws = indices(500).flatMap(() => {
      chain.sweep(2);
      return indices(30).map((subject) => stein(subject * width));
    });
    expect(Math.abs(mean(draws) - 1)).toBeLessThan(0.1);
  });

  it('gives the categories of an answer probabilities that add up to that of leaving it out', () => {
    const { study, model, point } = setUp({}, 1);
    const likelihoodWith = (answer) => {
      study.answers.values[4] = answer;
      const chain = new Chain(study, model, new Random(3));
      return pathLikelihood(study, model, point, chain, 300).value;
    };
    const without = likelihoodWith(NaN);
    const total = indices(5).reduce(
      (sum, answer) => sum + Math.exp(likelihoodWith(answer) - without),
      0,
    );
    expect(Math.abs(Math.log(total))).toBeLessThan(0.35);
  });

  it.each([
    [{ trait2: ['distress_1', 'isolation_1'] }, /"distress_1" is chosen twice/],
    [{ trait2: [] }, /A product needs two predictor traits/],
    [{ time: 'severity', covariates: [] }, /needs 2 to 12 waves/],
    [{ traitNames: ['only one'] }, /There are 3 traits/],
  ])('refuses %j', (changes, message) => {
    expect(() => setUp(changes)).toThrow(message);
  });
});
