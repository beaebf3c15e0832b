import { readFileSync } from 'node:fs';
import { loadDataset } from '@core/data/load';
import { bytesSource } from '@core/data/read';
import { matrixOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { blockOf, recordsOf } from '../../../../test/support/runs';
import { matrixData } from '../../../../test/support/verdict-designs';
import { enrichResult, parseBundledGeneSets, withScoreTracks } from '..';
import { mapGenes } from './gene-ids';

const { sets, aliases } = parseBundledGeneSets(
  readFileSync('resources/gene-sets/go-human.json.gz'),
);
const forOwnSets = { ...aliases, coversSets: false };
const setOf = (name, genes) => ({ name, description: '', genes });
const named = (featureIds) => ({ name: 'm.tsv', featureIds });
const few = [setOf('few', ['TP53', 'CXCL8', 'HBA1', 'ACTB'])];
const genesOf = (featureIds, names = aliases) => mapGenes(named(featureIds), few, names).geneOf;
const YEAST = ['ACT1', 'CDC28', 'RAD51', 'MSH2', 'TUB1', 'CDC42', 'HOG1', 'TOR1'];

describe('gene names', () => {
  it('may be former, compound or numbered', () => {
    const expected = {
      ...{ IL8: 'CXCL8', CTGF: 'CCN2', SEPT2: 'SEPTIN2', MARCH5: 'MARCHF5', 'HBA1;HBA2': 'HBA1' },
      ...{ 'nonsense /// DDR1': 'DDR1', 'A1BG|1': 'A1BG', '?|7157': 'TP53', 'TP53 (2)': 'TP53' },
      ...{ 'Kinase, 2': null, P40: null },
    };
    expect(genesOf(Object.keys(expected))).toEqual(Object.values(expected));
  });

  it('are translated in the analyst’s sets too, which keep unknown genes in the background', () => {
    const own = [setOf('old', ['IL8', '7157', 'ACTB'])];
    const { members, background } = mapGenes(named(['CXCL8', 'TP53', 'novel']), own, forOwnSets);
    expect([members, background.size]).toEqual([[['CXCL8', 'TP53']], 3]);
  });

  it('that are made up are not taken for synonyms', () => {
    const ids = [...aliases.former.keys()].filter((name) => /^G\d+$/.test(name));
    expect(mapGenes(named(ids), [setOf('own', ids)], forOwnSets).geneOf).toEqual(ids);
  });

  it('come from an Entrez column where the symbol is unknown or misleads', () => {
    const rows = [
      'Hugo_Symbol,Entrez_Gene_Id,a,b,c',
      'odd,7157,1.5,2.5,3',
      'IL8,60,2.5,1,3',
      'HBA1,,1,2.5,2',
    ];
    const source = bytesSource('m.csv', Buffer.from(rows.join('\n')));
    const { matrix } = loadDataset({ shape: 'matrix', data: { source, choices: {} } }).data;
    expect(mapGenes(matrix, few, aliases).geneOf).toEqual(['TP53', 'ACTB', 'HBA1']);
  });

  it.each([
    [['Trp53', 'Actb', 'Cd3e', 'H2-Ab1'], 'mouse'],
    [['22059', '11461', '12501'], 'mouse'],
    [['ENSMUSG00000059552.13', 'ENSMUSG00000029580', 'ENSMUSG00000032093'], 'mouse'],
    [['24842', '81822', '315609'], 'rat'],
    [['Tp53', 'Actb', 'Cd3e'], 'rat'],
    [['TP53', 'ACTB', 'CD3E'], null],
  ])('%j are read as %s', (ids, species) => {
    const mapped = mapGenes(named(ids), few, aliases);
    expect([mapped.species, ...mapped.geneOf.slice(0, 3)]).toEqual([
      species,
      'TP53',
      'ACTB',
      'CD3E',
    ]);
  });

  it('of yeast are refused for human sets, and compared as they are with yeast sets', () => {
    expect(() => mapGenes(named(YEAST), sets, aliases)).toThrow(/look like those of yeast/);
    expect(() => genesOf(YEAST, forOwnSets)).toThrow(/yeast/);
    expect(mapGenes(named(YEAST), [setOf('own', YEAST)], forOwnSets).members).toEqual([YEAST]);
  });
});

describe('a bicluster', () => {
  const random = new Random(1);
  const effect = (gene) => (gene < 12 ? 3 : gene < 24 ? -3 : 0);
  const data = matrixData(
    matrixOf(120, 30, (gene, at) => random.normal(at < 8 ? effect(gene) : 0)),
  );
  const { featureIds, sampleIds } = data.matrix;
  const own = Object.entries({ up: [0, 12], part: [0, 8], down: [12, 24], idle: [60, 80] }).map(
    ([name, [from, to]]) => setOf(name, featureIds.slice(from, to)),
  );
  const sectionWith = (score) => {
    const [features, samples] = [featureIds.slice(0, 12), sampleIds.slice(0, 8)].map((ids) =>
      ids.map((id) => ({ id, score })),
    );
    return enrichResult({ data, fit: { biclusters: [{ features, samples }] } }, own);
  };

  it.each([1, -1])(
    'with scores of %i shows sets in both directions, and folds a repeat',
    (score) => {
      const rows = recordsOf(blockOf([sectionWith(score)], 'ranked-sets'));
      const found = rows.filter((row) => row['Adjusted p'] < 0.05);
      expect(
        found.map((row) => [row['Gene set'], row.Direction, row['Similar sets']]).sort(),
      ).toEqual([
        ['down', 'Lower', ''],
        ['up', 'Higher', 'part'],
      ]);
    },
  );

  it('gives a heatmap tracks in the order of its own samples', () => {
    const heatmap = { idsOn: 'columns', columnLabels: sampleIds.toReversed() };
    const [{ name, values }] = withScoreTracks(heatmap, [sectionWith(1)]).tracks;
    expect(name).toBe('Score: up');
    const highest = indices(30).sort((a, b) => values[b] - values[a]);
    expect(Math.min(...highest.slice(0, 8))).toBe(22);
  });
});
