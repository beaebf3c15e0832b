import { readFileSync } from 'node:fs';
import { loadDataset } from '@core/data/load';
import { resolveOptions } from '@core/data/resolve-options';
import { cohortOptions, readCohort } from '@core/families/subtyping/cohort';
import ogclust from '@core/methods/subtyping/ogclust';
import { kaplanMeier, medianSurvival } from '@core/models/survival/kaplan-meier';
import { selectFollowUp } from '@core/models/survival/follow-up';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { fileOf, refusal } from '../support/files';
import { runOf } from '../support/runs';

const file = (name) => ({
  source: fileOf(readFileSync(`test/fixtures/cases/${name}.tsv`), name),
  choices: {},
});
const beside = (name) =>
  loadDataset({ shape: 'matrix', data: file('gdc-expression'), clinical: file(name) }).data;
const cohortOf = (name, options) =>
  readCohort(beside(name), resolveOptions(cohortOptions, { event: ['Dead'], ...options }));

it('keeps the living patients of a table with two time columns', async () => {
  const survival = ['days_to_death', 'vital_status'];
  const censoredTime = 'days_to_last_follow_up';
  expect(refusal(() => cohortOf('gdc-two-time-columns', { survival })).message).toContain(
    censoredTime,
  );
  const options = { survival, event: ['Dead'], censoredTime, k: [2, 2] };
  const { input, fit } = await runOf(ogclust, beside('gdc-two-time-columns'), options);
  const followUp = { times: input.outcome.values, events: input.outcome.events };
  const medians = [1, 2].map((group) => {
    const members = indices(80).filter((at) => fit.groups.labels[at] === group);
    return medianSurvival(kaplanMeier(selectFollowUp(followUp, members))).median;
  });
  expect(medians.map(Math.round).sort((a, b) => a - b)).toEqual([344, 1005]);
});

it('reads a table with a row for each treatment as one with a row for each patient', () => {
  const { outcome } = cohortOf('gdc-row-per-treatment', { survival: ['os_days', 'vital_status'] });
  const plain = cohortOf('gdc-apostrophe-gap', {
    survival: ['os_days', 'demographic.vital_status'],
  });
  expect(outcome).toEqual(plain.outcome);
  expect(outcome.values).toHaveLength(80);
});

it('leaves out patients with a gap in a covariate, and says when that depends on the outcome', () => {
  const survival = ['os_days', 'demographic.vital_status'];
  const adjusted = (name) => cohortOf('gdc-apostrophe-gap', { survival, covariates: [name] });
  expect(adjusted('demographic.age_at_index').warnings).toEqual([
    'Left out 2 samples with a gap in a covariate.',
  ]);
  expect(adjusted('demographic.days_to_death').warnings.join()).toMatch(
    /days_to_death" is missing for 24 of the 24 patients without the event/,
  );
});
