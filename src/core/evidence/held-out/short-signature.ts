import { formulaTable } from '../../analysis/blocks/formula-table';
import type { Layer } from '../../analysis/figures';
import type { Checks } from '../../analysis/run';
import { paragraph, type Block, type Section } from '../../analysis/sections';
import type { FeatureMatrix } from '../../data/dataset';
import type { Outcome } from '../../data/outcome';
import { counted } from '../../data/text';
import { shortScores } from '../../models/penalised/tuning';
import { rowOf, selectColumns, type Matrix } from '../../numeric/matrix';
import { argMax, mean, norm, standardDeviation } from '../../numeric/vector';
import { cellOf, decimalColumn, withInterval } from '../cells';
import { MEASURES, type Performance } from '../performance';
import { scaleByTraining } from './gene-scores';

const SIZES = [1, 2, 3, 5, 8, 12, 20, 30, 50];
/** A lasso cannot usefully hold more genes than a fraction of its patients. */
const PATIENTS_PER_GENE = 3;

export const signatureSizes = (genes: number, patients: number): number[] =>
  SIZES.filter((size) => size <= Math.min(genes, patients / PATIENTS_PER_GENE));

export type Sized = Performance & { size: number };

/** Held-out performance of lassos, smallest first, of the whole model and of no genes. */
export interface SizeCurve {
  lassos: Sized[];
  whole: Sized;
  covariates: Performance;
}

/** The least that is within one standard error of the best. */
function barOf({ lassos, whole }: SizeCurve): number {
  const all = [...lassos, whole];
  const best = all[argMax(all.map(({ value }) => value))];
  return best.value - norm(best.influence);
}

/** The smallest lasso that reaches the bar, unless no genes at all do. */
export function offeredSize(curve: SizeCurve): Sized | undefined {
  const bar = barOf(curve);
  return curve.covariates.value >= bar ? undefined : curve.lassos.find(({ value }) => value >= bar);
}

function curveBlocks(curve: SizeCurve, { kind }: Outcome, offered?: Sized): Block[] {
  const { lassos, whole, covariates } = curve;
  const measure = `Held-out ${MEASURES[kind].name}`;
  const layer = (name: string, colour: Layer['colour'], points: Sized[]): Layer => ({
    ...{ type: 'intervals', name, colour },
    positions: points.map(({ size }) => size),
    values: points.map(({ value }) => value),
    low: points.map(({ interval }) => interval[0]),
    high: points.map(({ interval }) => interval[1]),
  });
  const row = (name: string, { size, value, interval }: Sized) => [
    name,
    size,
    ...[value, ...interval].map(cellOf),
  ];
  return [
    {
      type: 'figure',
      id: 'signature-size',
      title: 'Prediction against the number of genes',
      caption: `${measure} with 95% intervals, of lassos whose genes were chosen afresh in each training set, with any covariates. The line is one standard error below the best.`,
      chart: {
        type: 'plot',
        x: { label: 'Most genes', log: true },
        y: { label: measure },
        layers: [
          { type: 'reference', axis: 'y', at: barOf(curve) },
          layer(
            'Lasso',
            'muted',
            lassos.filter((lasso) => lasso !== offered),
          ),
          ...(offered ? [layer('Offered', 'accent', [offered])] : []),
          layer('The whole model', 'ink', [whole]),
        ],
      },
    },
    {
      type: 'table',
      id: 'signature-size-table',
      title: 'Prediction against the number of genes',
      columns: [
        { title: 'Prediction from' },
        { title: 'Most genes', format: 'integer' },
        ...[measure, 'Lower 95%', 'Upper 95%'].map((title) => decimalColumn(title, 3)),
      ],
      rows: [
        row('No genes', { ...covariates, size: 0 }),
        ...lassos.map((lasso) => row(lasso === offered ? 'Lasso (offered)' : 'Lasso', lasso)),
        row('The whole model', whole),
      ],
    },
  ];
}

/** All the patients, as the result saw them. */
interface Fitted {
  outcome: Outcome;
  matrix: FeatureMatrix;
  covariates: Matrix;
}

function formulaOf({ outcome, matrix, covariates }: Fitted, size: number) {
  const scaled = (train: Matrix) =>
    scaleByTraining({ train, test: selectColumns(train, []) }).train;
  const data = { outcome, genes: scaled(matrix.values), covariates: scaled(covariates) };
  const [{ rows, weights }] = shortScores(data, [size]);
  const terms = rows.map((row, at) => {
    const values = rowOf(matrix.values, row);
    const deviation = standardDeviation(values);
    const name = matrix.featureIds[row];
    return { name, weight: weights[at] / deviation, centre: mean(values), deviation };
  });
  const footnotes = covariates.rows > 0 ? ['The weights are adjusted for the covariates.'] : [];
  const title = `A signature of ${counted(terms.length, 'gene')}`;
  return formulaTable({ id: 'short-signature', title, footnotes }, outcome, terms);
}

function describeOffer(curve: SizeCurve, { kind }: Outcome, offered?: Sized): string {
  const { lassos, whole, covariates } = curve;
  if (!offered) {
    return covariates.value >= barOf(curve)
      ? 'No short signature is offered: using no genes at all is within one standard error of the best prediction.'
      : `No short signature is offered: no lasso of up to ${counted(lassos.at(-1)?.size ?? 0, 'gene')} comes within one standard error of the whole model.`;
  }
  return (
    `A lasso of ${counted(offered.size, 'gene')} is the smallest tried that comes within one standard error of the best. Its held-out ${MEASURES[kind].name} is ` +
    `${withInterval(offered.value, offered.interval)}, against ${whole.value.toFixed(2)} for the whole model’s ${counted(whole.size, 'gene')}. ` +
    'The size was picked by these same figures, which flatters it a little. It predicts the outcome, and need not give the same groups. ' +
    `To apply it to new patients, run the risk score with "Most genes" set to ${offered.size} (--genes ${offered.size}).`
  );
}

/** `predicts` is whether the held-out check found that the model does: if not, nothing is offered. */
export function shortSignature(
  curve: SizeCurve,
  fitted: Fitted,
  predicts: boolean,
): { section: Section; summary: Checks['summary']; methods: string } {
  const offered = predicts ? offeredSize(curve) : undefined;
  const blocks = [
    paragraph(
      predicts
        ? describeOffer(curve, fitted.outcome, offered)
        : 'No short signature is offered, as the whole model was not shown to predict the outcome.',
    ),
    ...(offered ? [formulaOf(fitted, offered.size)] : []),
    ...curveBlocks(curve, fitted.outcome, offered),
  ];
  return {
    section: { id: 'short-signature', title: 'Short signature', blocks },
    summary: offered
      ? { shortSignatureGenes: offered.size, heldOutShortSignature: offered.value }
      : {},
    methods: offered
      ? `Lassos of ${curve.lassos.length} sizes were fitted in the same training sets, and the smallest within one standard error of the best held-out prediction was refitted to all patients.`
      : '',
  };
}
