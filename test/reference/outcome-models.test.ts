import { cumulativeIncidence } from '@core/models/survival/competing';
import { stepAt } from '@core/models/survival/kaplan-meier';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import { cohort, compare, SURVIVAL } from '../support/outcome-cohort';
import expected from './outcome-models.json';

const ADJUSTED = { adjust: ['age', 'stage'], referenceGroup: 1 };
const survivalAt = expected.times.map(String);
const limits = (lines) => lines.flatMap(({ estimate, lower, upper }) => [estimate, lower, upper]);
const pValues = (lines) => lines.map(({ p }) => p);

function expectEffects(lines, wanted, tolerance = 1e-8, scale = Math.log) {
  const ours = lines.flatMap((line) => [...limits([line]).map(scale), line.p]);
  expectClose(ours, wanted.flat(), tolerance);
}

it('Cox models, alone and adjusted, equal coxph, anova and cox.zph', () => {
  const { found } = compare({ ...SURVIVAL, ...ADJUSTED });
  expectEffects(found('hazard ratio', 'alone'), expected.alone);
  expectEffects(found('hazard ratio', 'adjusted'), expected.adjusted);
  expectClose(pValues(found('Cox likelihood-ratio test', 'adjusted')), expected.adjustedP, 1e-8);
  const checks = pValues(found('proportional hazards test', 'adjusted'));
  expectClose(
    checks,
    expected.proportional.map((row) => row[2]),
    1e-8,
  );
});

it('follow-up and survival at chosen times equal survfit', () => {
  const { found } = compare({ ...SURVIVAL, survivalAt });
  expectClose(limits(found('survival')), expected.survivalAt.flat(), 1e-10);
  const ended = compare({ ...SURVIVAL, event: ['1', '2'], censored: [] });
  expect(limits(ended.found('median follow-up'))).toEqual(expected.followUp);
});

it('a group without events gets the estimates, limits and tests of coxphf', () => {
  const { found } = compare({ survival: ['time', 'spared'], event: ['1'], ...ADJUSTED });
  expectEffects(found('hazard ratio', 'adjusted'), expected.firth, 1e-5);
  expect(found('hazard ratio', 'adjusted')[1].correction).toBe('Firth');
});

it('the treatment’s effect in each group, and its interaction, equal coxph', () => {
  const { found } = compare({ ...SURVIVAL, adjust: ['age'], treatment: 'arm' });
  expectEffects(found('hazard ratio', 'interaction'), expected.withinGroups);
  expectClose(pValues(found('interaction test', 'interaction')), expected.interactionP, 1e-8);
});

it('competing risks equal cuminc and crr', () => {
  const { found } = compare({
    ...SURVIVAL,
    censored: [],
    competing: ['2'],
    survivalAt,
    ...ADJUSTED,
  });
  const incidences = found('cumulative incidence').map(({ estimate }) => estimate);
  expectClose(incidences, expected.incidence.flat(), 1e-10);
  expectClose(
    pValues(found('Gray test')),
    expected.gray.map((row) => row[1]),
    1e-9,
  );
  expectEffects(found('subdistribution hazard ratio', 'adjusted'), expected.fineGray);
  expectEffects(found('hazard ratio', 'adjusted'), expected.adjusted);
  expect(limits(found('median follow-up'))).toEqual(expected.followUp);
});

it.each([1, 2, 3])('the variance of the incidence in group %i equals cuminc', (label) => {
  const members = indices(cohort.group.length).filter((at) => cohort.group[at] === label);
  const [events, competing] = [1, 2].map((code) =>
    members.map((at) => +(cohort.status[at] === code)),
  );
  const steps = cumulativeIncidence({
    times: members.map((at) => cohort.time[at]),
    events,
    competing,
  });
  const variances = expected.times.map((time) => stepAt(steps, time).variance);
  expectClose(variances, expected.incidenceVariance[label - 1], 1e-10);
});

it('logistic regression equals glm and, under separation, the maximum of Firth’s likelihood', () => {
  const { found } = compare({ outcome: 'response', ...ADJUSTED });
  expectEffects(found('odds ratio', 'adjusted'), expected.logistic);
  expectClose(
    pValues(found('logistic likelihood-ratio test', 'adjusted')),
    expected.logisticP,
    1e-8,
  );
  const separated = compare({ outcome: 'spared', ...ADJUSTED });
  expectEffects(separated.found('odds ratio', 'adjusted'), expected.firthLogistic, 1e-4);
});

it('linear regression equals lm', () => {
  const { found } = compare({ outcome: 'amount', ...ADJUSTED });
  expectEffects(found('difference', 'adjusted'), expected.linear, 1e-8, (same) => same);
  expectClose(pValues(found('linear F test', 'adjusted')), expected.linearP, 1e-8);
});
