// Which biclusters to read first. Put together when shown, as the checks come after the fit.
import { CONCLUSIONS, type Conclusion } from '../../analysis/answers';
import type { Bicluster } from '../../analysis/results';
import type { Checks } from '../../analysis/run';
import { paragraph, type Figure, type Section } from '../../analysis/sections';
import { counted, listed, statePValue } from '../../data/text';
import { matrixOf } from '../../numeric/matrix';
import { overlapOf } from '../verdict/bicluster-sides';
import { PART_TITLES } from '../verdict/parts';
import type { BiclusterMeaning } from './bicluster-meanings';

const GENES_NAMED = 5;
/** A Jaccard index. */
const SAME_SAMPLES = 0.75;
const MOST_SPELT_OUT = 5;
const MOST_DRAWN = 30;
const MOST_ANNOTATED = 10;

export interface GuideEntry {
  /** From 1. */
  number: number;
  isWorthReading: boolean;
  /** Its top genes, gene set, clinical link and any caution. */
  line: string;
  conclusion: Conclusion;
}

function describeFeatures({ features }: BiclusterMeaning, symbols: ReadonlyMap<string, string>) {
  const named = features.map(({ id, isHigher }) => ({ name: symbols.get(id) ?? id, isHigher }));
  const shown = named
    .filter(({ name }, at) => named.findIndex((other) => other.name === name) === at)
    .slice(0, GENES_NAMED);
  const side = (isHigher: boolean | null, word: string) => {
    const names = shown.filter((one) => one.isHigher === isHigher).map(({ name }) => name);
    return names.length > 0 ? `${word} ${names.join(', ')}` : [];
  };
  return [side(true, 'High'), side(false, 'Low'), side(null, 'Led by')].flat().join('. ');
}

/** The biclusters in the order in which to read them. */
export function guideTo(
  biclusters: Bicluster[],
  meanings: BiclusterMeaning[],
  checks: Checks | null,
  symbols: ReadonlyMap<string, string>,
): GuideEntry[] {
  const concluded = String(checks?.summary.conclusions ?? '').split(',');
  const ranked = meanings
    .map((meaning, at) => {
      const conclusion = CONCLUSIONS.find((one) => one === concluded[at]) ?? 'unchecked';
      const holds = conclusion === 'distinct' || conclusion === 'strata';
      const isSuspect = meaning.technical !== null || conclusion === 'artefact';
      // Genes of one pathway vary together in any tissue, so a gene set alone counts for least.
      const merit = 4 * +holds + 2 * +(meaning.clinical !== null) + +Boolean(meaning.geneSet);
      return { ...meaning, at, conclusion, merit: isSuspect ? -1 : merit };
    })
    .sort((a, b) => b.merit - a.merit);
  const entries = ranked.map((own, place) => {
    const { at, geneSet, clinical, technical, conclusion, merit } = own;
    const twin = ranked
      .slice(0, place)
      .find(
        (other) => overlapOf(biclusters[at].samples, biclusters[other.at].samples) >= SAME_SAMPLES,
      );
    const parts = [
      describeFeatures(own, symbols),
      geneSet && `Gene set: ${geneSet}`,
      clinical && `Clinical link: ${clinical.text} (adjusted ${statePValue(clinical.adjusted)})`,
      technical && `Its samples follow ${technical}, which may be technical`,
      twin && `Much the same samples as bicluster ${twin.at + 1}`,
    ];
    const line = `${parts.filter(Boolean).join('. ')}.`;
    return { number: at + 1, isWorthReading: merit > 1 && !twin, line, conclusion };
  });
  return entries.sort((a, b) => +b.isWorthReading - +a.isWorthReading);
}

function overlapFigure(biclusters: Bicluster[], guide: GuideEntry[], side: 'samples' | 'features') {
  const shown = guide.slice(0, MOST_DRAWN);
  const members = shown.map(({ number }) => biclusters[number - 1][side]);
  const labels = shown.map(({ number }) => String(number));
  const scope = shown.length < guide.length ? ` The first ${shown.length} are shown.` : '';
  return {
    type: 'figure',
    id: `bicluster-shared-${side}`,
    title: `Overlap of the biclusters’ ${side}`,
    caption: `The ${side} in both biclusters as a share of those in either (Jaccard index), in the order of the table.${scope}`,
    chart: {
      type: 'heatmap',
      values: matrixOf(shown.length, shown.length, (a, b) => overlapOf(members[a], members[b])),
      rowLabels: labels,
      columnLabels: labels,
      rowTitle: 'Bicluster',
      columnTitle: 'Bicluster',
      scale: { label: 'Overlap', kind: 'sequential', limits: [0, 1] },
      annotate: shown.length <= MOST_ANNOTATED,
    },
  } satisfies Figure;
}

function advise(guide: GuideEntry[]): string {
  const leading = guide.filter((one) => one.isWorthReading).map(({ number }) => String(number));
  const reasons = guide.some(({ conclusion }) => conclusion !== 'unchecked')
    ? 'was reproducible in the checks or goes with a clinical column'
    : 'goes with a clinical column (the checks have not been run)';
  if (leading.length === 0) return `No bicluster free of a technical cause ${reasons}.`;
  const which = `${leading.length === 1 ? 'bicluster' : 'biclusters'} ${listed(leading, MOST_DRAWN)}`;
  return `Of ${counted(guide.length, 'bicluster')}, start with ${which}. Each ${reasons}, follows no technical cause that was tested, and does not repeat the samples of one before it.`;
}

export function guideSection(
  biclusters: Bicluster[],
  meanings: BiclusterMeaning[],
  guide: GuideEntry[],
): Section {
  const sides = guide.length > 1 ? (['samples', 'features'] as const) : [];
  return {
    id: 'bicluster-guide',
    title: 'What they mean',
    blocks: [
      paragraph(advise(guide)),
      // A report prints its tables last.
      ...guide
        .filter((one) => one.isWorthReading)
        .slice(0, MOST_SPELT_OUT)
        .map(({ number, line }) => paragraph(`Bicluster ${number}. ${line}`)),
      {
        type: 'table',
        id: 'bicluster-meanings',
        title: 'Biclusters, those worth reading first',
        columns: [
          { title: 'Bicluster', format: 'integer' },
          { title: 'Read first' },
          { title: 'Samples', format: 'integer' },
          { title: 'Features', format: 'integer' },
          { title: 'Verdict' },
          { title: 'Meaning' },
        ],
        rows: guide.map(({ number, isWorthReading, conclusion, line }) => {
          const { samples, features } = biclusters[number - 1];
          const first = isWorthReading ? 'Yes' : '';
          return [number, first, samples.length, features.length, PART_TITLES[conclusion], line];
        }),
        footnotes: [
          'High and low compare a bicluster’s samples with the others. The clinical link is the column with the smallest p-value, if below 0.05 after allowing for every bicluster and column (Benjamini–Hochberg); the counts leave out samples with no value.',
          meanings[0].geneSet === undefined
            ? 'No gene sets are named, as the features were not recognised as human, mouse or rat genes when the analysis ran.'
            : 'The gene set is the Gene Ontology term most over-represented among the bicluster’s genes, if its false discovery rate is below 5%. It describes the genes, and does not show that the bicluster is real.',
        ],
      },
      ...sides.map((side) => overlapFigure(biclusters, guide, side)),
    ],
  };
}
