import type { Run } from '../../analysis/run';
import { readOutcome } from '../../data/outcome';
import { evenlySpaced } from '../../data/prepare/diagnose';
import { columnOf, rowOf } from '../../numeric/matrix';
import { indices, mean, median } from '../../numeric/vector';
import { positionsOf } from '../features';
import { outcomeOptionsOf } from '../outcomes';
import { groupNouns, patientsOf, visitsBehind } from '../subjects';

const STRONG_SKEW = 1;
const MOST_FEATURES = 500;

/** The skewness left once each label's own mean is taken away. */
function skewness(values: ArrayLike<number>, labels: number[]): number {
  const known = indices(values.length).filter((at) => !Number.isNaN(values[at]));
  // A rare yes is no long tail, and no transformation would change it.
  if (new Set(known.map((at) => values[at])).size <= 2) return 0;
  const residuals = [...new Set(labels)].flatMap((label) => {
    const own = known.filter((at) => labels[at] === label).map((at) => values[at]);
    const centre = mean(own);
    return own.map((value) => value - centre);
  });
  const moment = (power: number) => mean(residuals.map((value) => value ** power));
  return moment(3) / moment(2) ** 1.5 || 0;
}

/** Of the median feature within groups, or of a table's most skewed measurement; not of counts. */
function typicalSkewness(run: Run): number {
  const { data, fit, method, input } = run;
  const isCount = (name: string) => method.checks.takesAsCount?.(input, name) ?? false;
  if (data.shape === 'table') {
    const visits = visitsBehind(run);
    if (!visits) return 0;
    // Not within classes: classes cut from a long tail leave little skew inside them.
    const together = Array.from(visits.times, () => 0);
    const skews = visits.measures.map((name, at) =>
      isCount(name) ? 0 : skewness(columnOf(visits.values, at), together),
    );
    return skews.reduce((most, skew) => (Math.abs(skew) > Math.abs(most) ? skew : most), 0);
  }
  const { values, sampleIds, featureIds } = data.matrix;
  const labels = positionsOf(sampleIds, fit.groups?.ids ?? []).map(
    (at) => fit.groups?.labels[at] ?? 0,
  );
  const measured = indices(values.rows).filter((row) => !isCount(featureIds[row]));
  const rows = evenlySpaced(measured.length, MOST_FEATURES).map((at) => measured[at]);
  return rows.length > 0 ? median(rows.map((row) => skewness(rowOf(values, row), labels))) : 0;
}

/** Over everyone, since subtypes cut from a long tail leave little skew inside them. */
function outcomeCautions({ method, data, options }: Run): string[] {
  if (method.checks.kind !== 'held-out') return [];
  const { kind, name, values } = readOutcome(data.clinical, outcomeOptionsOf(options));
  const skew =
    kind === 'continuous'
      ? skewness(
          values,
          Array.from(values, () => 0),
        )
      : 0;
  if (Math.abs(skew) <= STRONG_SKEW) return [];
  return [
    `The outcome "${name}" is skewed (skewness ${skew.toFixed(1)}), and its long tail can pass for a ` +
      'subtype. Transform it, for example with a logarithm, and see whether the result remains.',
  ];
}

function savedOutcomeCautions({ method, data, options }: Run): string[] {
  if (method.checks.kind !== 'held-out') return [];
  const outcome = data.clinical?.columns.find(({ name }) => name === options.outcome);
  if (!outcome?.isSavedGroups) return [];
  return [
    `The outcome "${outcome.name}" holds groups from an earlier analysis. If they were made from these ` +
      'same measurements, the genes are bound to predict them, and the held-out figures are no evidence.',
  ];
}

/** What could make these checks too kind. */
export function cautions(run: Run): string[] {
  const warnings = [...outcomeCautions(run), ...savedOutcomeCautions(run)];
  const skew = typicalSkewness(run);
  if (Math.abs(skew) > STRONG_SKEW) {
    const things = run.fit.groups ? groupNouns(run) : 'biclusters';
    warnings.push(
      `The measurements are skewed (skewness ${skew.toFixed(1)}). A long tail, a floor or a ceiling ` +
        `can mimic ${things} and pass these checks. If the method allows, transform the values, ` +
        'for example with a logarithm, and see whether the result remains.',
    );
  }
  const repeatedIn = run.data.shape === 'matrix' && patientsOf(run.data).repeatedIn;
  if (repeatedIn && run.method.checks.kind !== 'model-null') {
    warnings.push(
      `The column "${repeatedIn}" shows several samples from one patient. Resampling keeps them ` +
        'together, and the verdict’s test uses one sample per patient, picked at random. Intervals ' +
        'and clinical tests count every sample as independent, and so overstate the evidence.',
    );
  }
  return warnings;
}
