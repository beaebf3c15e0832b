import { readFileSync } from 'node:fs';
import { groupsFromLabels, groupsFromProbabilities } from '@core/analysis/results';
import { addColumns } from '@core/data/added-columns';
import { loadDataset } from '@core/data/load';
import { bytesSource } from '@core/data/read';
import { numberColumn, textColumn } from '@core/data/table';
import growthMixture from '@core/methods/trajectories/growth-mixture';
import { hypergeometricTail } from '@core/models/tests/hypergeometric';
import kMeans from '@core/methods/grouping/kmeans';
import { fromRows, matrixOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { beforeAll, describe, expect, it } from 'vitest';
import { blockOf, recordsOf, runOf } from '../../../../test/support/runs';
import { matrixData } from '../../../../test/support/verdict-designs';
import {
  compareRuns,
  enrichResult,
  interpretResult,
  parseBundledGeneSets,
  survivalByGroup,
  validatePrediction,
} from '..';
import { outcomeOptionsOf } from '../outcomes';
import { mapGenes } from './gene-ids';

const file = (path) => ({
  source: bytesSource(path, readFileSync(`resources/examples/${path}`)),
  choices: {},
});

/** A result with these labels, without fitting. */
function labelled(data, labels, extra = {}) {
  const k = Math.max(...labels);
  const fit = { k, groups: groupsFromLabels(data.matrix.sampleIds, labels, k), ...extra };
  return {
    method: kMeans,
    options: {},
    raw: data,
    data,
    fit,
    groupName: (group) => `Group ${group}`,
  };
}

const halves = indices(40).map((sample) => (sample < 20 ? 1 : 2));
const noise = (random = new Random(1)) => matrixOf(30, 40, () => random.normal());
const tableIn = (sections, id) => recordsOf(blockOf(sections, id));

describe('clinical columns', () => {
  const columns = [
    textColumn(
      'scan_batch',
      halves.map((half) => `B${half}`),
    ),
    textColumn(
      'site',
      indices(40).map((sample) => `H${sample % 4}`),
    ),
    numberColumn(
      'age',
      indices(40).map((sample) => (sample === 0 ? NaN : sample)),
    ),
    numberColumn(
      'G1',
      indices(40).map((sample) => (7 * sample) % 40),
    ),
    textColumn(
      'remark',
      indices(40).map((sample) => `note ${sample}`),
    ),
  ];
  const { sections, warnings } = interpretResult(labelled(matrixData(noise(), columns), halves));
  const byName = Object.fromEntries(
    tableIn(sections, 'clinical-by-group').map((row) => [row.Column, row]),
  );

  it('get the fitting test, an effect size and an adjusted p-value', () => {
    expect(byName.scan_batch).toMatchObject({ Test: 'Fisher’s exact', 'Effect size': 1 });
    expect(byName.scan_batch['Adjusted p'] / byName.scan_batch.p).toBeCloseTo(3);
    expect(byName.site).toMatchObject({ Test: 'Chi-squared', p: 1 });
    expect(byName.age).toMatchObject({ Test: 'Kruskal–Wallis', 'With a value': 39 });
  });

  it('are descriptive when they are also a feature, and named when they cannot be compared', () => {
    expect(byName.G1.p).toBeNull();
    expect(sections[0].blocks.at(-1).text).toContain('"remark"');
  });

  it('bring a warning only when technical and followed by the groups', () => {
    expect(warnings).toHaveLength(1);
    expect(warnings[0]).toContain('"scan_batch"');
  });
});

describe('groups saved from an earlier analysis', () => {
  const data = matrixData(noise(), [numberColumn('age', indices(40))]);
  const saved = { name: 'Run 1', ids: data.matrix.sampleIds, values: halves.map(String) };
  const run = labelled(addColumns(data, [saved]).data, halves);

  it('are descriptive, take no part in the adjustment, and are not taken for a batch', () => {
    const { sections, warnings } = interpretResult(run);
    const [age, earlier] = tableIn(sections, 'clinical-by-group');
    expect(earlier).toMatchObject({ Test: 'Descriptive: saved groups', p: null, 'Effect size': 1 });
    expect(age['Adjusted p']).toBe(age.p);
    expect(warnings).toEqual([]);
  });

  it('get no p-value as an outcome', () => {
    const section = survivalByGroup(run, outcomeOptionsOf({ outcome: 'Run 1' }));
    expect(section.blocks[0].text).toContain('earlier analysis');
    expect(JSON.stringify(section)).not.toMatch(/p [<=]/);
  });
});

it('a new cohort’s AUC says which value it took for the outcome', () => {
  const response = textColumn('response', ['no', 'yes', 'no', 'yes']);
  const data = matrixData(fromRows([[1, 2, 3, 4]]), [response]);
  const extra = { predicted: [0.1, 0.2, 0.3, 0.9] };
  const groups = { ...groupsFromLabels(data.matrix.sampleIds, [1, 1, 2, 2], 2), extra };
  const sections = validatePrediction({ groups, warnings: [] }, data, { outcome: 'response' });
  expect(tableIn(sections, 'validation-performance')[0].Value).toBe(0.75);
  expect(JSON.stringify(sections)).toMatch(/chance of \W+yes\W+ rather than \W+no/);
});

describe('a new cohort', () => {
  const cohortWith = (statuses) =>
    matrixData(fromRows([indices(6)]), [
      numberColumn('time', [1, 2, 3, 4, 5, 6]),
      numberColumn('status', statuses),
    ]);
  const validated = (data, trained = []) => {
    const ids = data.matrix.sampleIds;
    const chances = fromRows([0.9, 0.8, 0.7, 0.6, 0.4, 0.2].map((chance) => [chance, 1 - chance]));
    const extra = { predicted: [1, 2, 3, 4, 5, 6] };
    const groups = { ...groupsFromProbabilities(ids, chances), extra };
    const options = { survival: ['time', 'status'], event: ['1'] };
    const overlap = { trained: trained.map((at) => ids[at]), namesakes: [] };
    return validatePrediction({ groups, warnings: [] }, data, options, String, overlap);
  };
  const values = (sections) => tableIn(sections, 'validation-performance').map((row) => row.Value);

  it('gives the score and the labels each its own concordance, without training patients', () => {
    const data = cohortWith([1, 1, 1, 1, 1, 1]);
    // Of 15 pairs, 8 lie across the two subtypes and 7 are ties; without the first two, 4 and 2 of 6.
    expect(values(validated(data))).toEqual([1, 11.5 / 15]);
    expect(values(validated(data, [0, 1]))).toEqual([1, 5 / 6]);
  });

  it('without events is said to have none', () => {
    expect(validated(cohortWith([0, 0, 0, 0, 0, 0]))[0].blocks[0].text).toContain('no events');
  });
});

it('markers are ranked by Cohen’s d, without p-values', () => {
  const values = fromRows([
    [1, 2, 3, 2, 3, 4],
    [9, 8, 7, 1, 2, 3],
    [5, 5, 5, 5, 5, 5],
  ]);
  const { sections } = interpretResult(labelled(matrixData(values), [1, 1, 1, 2, 2, 2]));
  const table = blockOf(sections, 'marker-features');
  expect(table.rows.slice(0, 2)).toEqual([
    ['Group 1', 'G2', 'Higher', 6, 6],
    ['Group 1', 'G1', 'Lower', -1, -1],
  ]);
  expect(table.columns.some(({ format }) => format === 'p')).toBe(false);
});

describe('enrichment', () => {
  const { sets, aliases } = parseBundledGeneSets(
    readFileSync('resources/gene-sets/go-human.json.gz'),
  );
  const named = (featureIds) => ({ ...matrixData(noise()).matrix, featureIds });

  it('tests against the analysed genes, and not against all that the sets hold', () => {
    const features = ['G1', 'G2', 'G3', 'G4', 'G5'].map((id) => ({ id, score: 1 }));
    const run = labelled(matrixData(noise()), halves, { features });
    const set = { name: 'Mine', description: '', genes: ['g1', 'G2', 'G3', 'G30', 'ABSENT'] };
    const [row] = tableIn([enrichResult(run, [set])], 'enriched-sets');
    expect(row).toMatchObject({ 'In both': 3, 'In the set': 4, 'Fold enrichment': 4.5 });
    expect(row.p).toBe(hypergeometricTail(3, { total: 30, marked: 4, drawn: 5 }));
  });

  it('knows symbols, Entrez ids and versioned Ensembl ids, and asks for a platform for probes', () => {
    const { geneOf } = mapGenes(
      named(['tp53', '7157', 'ENSG00000141510.17', 'nonsense']),
      sets,
      aliases,
    );
    expect(geneOf).toEqual(['TP53', 'TP53', 'TP53', null]);
    expect(() => mapGenes(named(['1007_s_at', '1053_at']), sets, aliases)).toThrow(
      /platform table/,
    );
  });

  it('finds immune sets among the genes that are higher in the example’s myeloid leukaemias', () => {
    const { data } = loadDataset({
      shape: 'matrix',
      data: file('leukaemia/expression.tsv.gz'),
      clinical: file('leukaemia/samples.csv'),
    });
    const labels = data.clinical.columns[1].cells.map((diagnosis) => (diagnosis === 'AML' ? 2 : 1));
    const section = enrichResult(labelled(data, labels), sets, aliases);
    const myeloid = tableIn([section], 'enriched-sets').filter((row) => row.List.endsWith('2'));
    expect(myeloid[0]['Adjusted p']).toBeLessThan(1e-4);
    expect(myeloid.map((row) => row['Gene set']).join()).toMatch(/granule|inflammat/);
    expect(section.blocks[0].text).toMatch(/Of 2,122 features, \d+ could not be mapped/);
  });
});

describe('trajectory classes', () => {
  const survival = {
    ...outcomeOptionsOf({
      survival: ['futime', 'status'],
      event: ['dead'],
      censored: ['censored', 'transplant'],
    }),
    followUpUnit: 'days',
  };
  let run;
  beforeAll(async () => {
    const { data } = loadDataset({ shape: 'table', data: file('pbcseq/pbcseq.csv') });
    const options = {
      subject: 'id',
      time: 'years',
      value: ['logbili'],
      degree: 1,
      k: [2, 2],
      starts: 4,
    };
    run = await runOf(growthMixture, data, options);
  });

  it('are compared in survival from a landmark, whatever the later visits show', () => {
    const section = survivalByGroup(run, { ...survival, landmark: 2 });
    const column = (table, name) => table.columns.find((one) => one.name === name).numbers;
    const { table } = run.data;
    const ids = column(table, 'id');
    const followed = new Set(ids.filter((_, row) => column(table, 'futime')[row] > 730.5));
    const members = tableIn([section], 'outcome-by-group-summary').map((row) => row.Members);
    expect(members[0] + members[1]).toBe(followed.size);

    const later = column(table, 'logbili').map((value, row) =>
      column(table, 'years')[row] > 2 ? 9 : value,
    );
    const columns = table.columns.map((one) =>
      one.name === 'logbili' ? numberColumn(one.name, later) : one,
    );
    const altered = { ...run, data: { ...run.data, table: { ...table, columns } } };
    expect(survivalByGroup(altered, { ...survival, landmark: 2 })).toEqual(section);
    expect(() => survivalByGroup(run, { ...survival, landmark: 99 })).toThrow(/earlier landmark/);
  });

  it('get no p-value for the fitted measurement, logged or not', () => {
    const rows = tableIn(interpretResult(run).sections, 'clinical-by-group');
    const untested = rows.filter(({ p }) => p === null).map((row) => row.Column);
    expect(untested).toEqual(expect.arrayContaining(['bili', 'logbili']));
    expect(untested).not.toContain('age');
  });
});

it('runs are compared by id, with a flow that holds every shared sample', () => {
  const first = labelled(matrixData(noise()), halves);
  const ids = first.fit.groups.ids.slice(4).reverse();
  const groups = groupsFromLabels(
    ids,
    halves
      .slice(4)
      .map((half) => 3 - half)
      .reverse(),
    2,
  );
  const second = { ...first, fit: { k: 2, groups } };
  const sections = compareRuns([
    { name: 'A', run: first },
    { name: 'B', run: second },
  ]);
  expect(blockOf(sections, 'run-agreement').rows).toEqual([['A', 'B', 36, 1, null]]);
  expect(blockOf(sections, 'run-flow').chart.links).toEqual([
    { from: 0, to: 3, count: 16 },
    { from: 1, to: 2, count: 20 },
  ]);
  expect(() => compareRuns([{ name: 'A', run: first }])).toThrow(/at least two/);
});
