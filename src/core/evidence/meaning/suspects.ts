import type { Run } from '../../analysis/run';
import { namesIds } from '../../data/read/names';
import { kruskalWallis } from '../../models/tests/association';
import { indices, mean, ranks } from '../../numeric/vector';
import { positionsOf } from '../features';
import { idsOf, visitsBehind } from '../subjects';
import { membersByLabel } from '../verdict/separation';
import { technicalTraits, type Trait } from './technical-traits';
import { associate, clinicalVariables, columnsInFit, comparable, type Variable } from './variables';

/** Something that a split of the subjects might merely follow. */
export interface Suspect {
  /** To follow "follows". */
  name: string;
  remedy: string;
  /** The figure that shows these labels to follow it closely; null when they do not. */
  followedBy(labels: number[]): string | null;
}

const STRONG = 0.6;

/** `auc` is how often one side outranks the other, which unlike the effect size suits a small group. */
const BARS = {
  column: { effect: STRONG, auc: 0.9, p: 0.01 },
  // Real subtypes often differ somewhat in level or gaps.
  trait: { effect: 0.8, auc: 0.9, p: 0.001 },
  // A few noisy probes understate a difference in quality.
  control: { effect: STRONG, auc: 0.8, p: 0.001 },
};

/** Of two groups, whichever lies higher. */
function aucOf(values: ArrayLike<number>, labels: number[]): number {
  const [own] = membersByLabel(labels);
  const ranked = ranks(values);
  const auc =
    (mean(own.map((at) => ranked[at])) - (own.length + 1) / 2) / (labels.length - own.length);
  return Math.max(auc, 1 - auc);
}

function amountFigure(values: number[], labels: number[], bar: typeof BARS.column): string | null {
  const found = kruskalWallis(labels, values);
  if (!found || found.p >= bar.p) return null;
  const auc = new Set(labels).size === 2 ? aucOf(values, labels) : 0;
  if (auc >= bar.auc) return `AUC ${auc.toFixed(2)}`;
  return found.effect >= bar.effect ? `effect size ${found.effect.toFixed(2)}` : null;
}

function columnSuspect(variable: Variable): Suspect {
  const { column, levels } = variable;
  const name = `"${column.name}"`;
  return {
    name,
    remedy: levels
      ? `If ${name} is technical, remove its differences as a batch, or analyse each of its values on its own.`
      : `If ${name} is technical, leave out the samples at its extreme, and see whether the result remains.`,
    followedBy(labels) {
      const known = comparable(variable, labels);
      const own = known.map((at) => labels[at]);
      if (!levels)
        return amountFigure(
          known.map((at) => column.numbers[at]),
          own,
          BARS.column,
        );
      const found = associate(variable, labels);
      if (!found || found.p >= BARS.column.p) return null;
      // Cramér's V grows with the number of batches, even by chance.
      const chance = (Math.max(levels.length, new Set(own).size) - 1) / (known.length - 1);
      const isStrong = found.effect ** 2 - chance >= STRONG ** 2 * (1 - chance);
      return isStrong ? `effect size ${found.effect.toFixed(2)}` : null;
    },
  };
}

/** `samples` holds each id's position in the trait's matrix. */
function traitSuspect(trait: Trait, samples: number[]): Suspect {
  return {
    name: trait.name,
    remedy: trait.remedy,
    followedBy(labels) {
      const known = indices(labels.length).filter(
        (at) => labels[at] > 0 && Number.isFinite(trait.values[samples[at]]),
      );
      const own = known.map((at) => labels[at]);
      const values = known.map((at) => trait.values[samples[at]]);
      const figure = amountFigure(values, own, trait.isControl ? BARS.control : BARS.trait);
      if (!figure) return null;
      const levelOf = (members: number[]) => mean(members.map((at) => values[at]));
      const rising = membersByLabel(own)
        .sort((first, second) => levelOf(first) - levelOf(second))
        .map((members) => members.map((at) => samples[known[at]]));
      return trait.matters(rising[rising.length - 1], rising[0]) ? figure : null;
    },
  };
}

function traitSuspects(run: Run): Suspect[] {
  if (run.raw.shape !== 'matrix' || run.fit.groups?.memberNoun) return [];
  const samples = positionsOf(idsOf(run), run.raw.matrix.sampleIds);
  if (samples.includes(-1)) return [];
  return technicalTraits(run.raw.matrix).map((trait) => traitSuspect(trait, samples));
}

export interface Suspects {
  technical: Suspect[];
  /** The other columns, unless the result was made from them. */
  biological: Suspect[];
  /** Marked columns that cannot be compared with a result. */
  unusable: string[];
}

export function suspectsOf(run: Run): Suspects {
  const { variables } = clinicalVariables(run);
  const inFit = columnsInFit(run);
  const measured = visitsBehind(run)?.measures ?? [];
  const isBiological = ({ column, isTechnical }: Variable) =>
    !isTechnical &&
    !inFit.has(column.name) &&
    !column.isSavedGroups &&
    column.type !== 'date' &&
    !namesIds(column.name);
  // Classes follow the measurement that made them, even one called "lab" or "scan".
  const columns = variables.filter(
    ({ isTechnical, column }) => isTechnical && !measured.includes(column.name),
  );
  return {
    technical: [...columns.map(columnSuspect), ...traitSuspects(run)],
    biological: variables.filter(isBiological).map(columnSuspect),
    unusable: (run.technical ?? []).filter(
      (name) => !columns.some(({ column }) => column.name === name),
    ),
  };
}
