import { CANNOT_TELL } from '@core/analysis/results';
import { compareIds } from '@core/data/text';
import { squaredDistance } from '@core/numeric/distances';
import { labelCounts } from '@core/numeric/labels';
import { rowsOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { argMin, indices, order, thinned } from '@core/numeric/vector';
import { labelsWithin, type Asked, type Stage } from './interview';
import { hermiteKernel } from './kernel';

export type Origin = 'answered' | 'confident' | 'uncertain';

/** The samples that clusters and answers settle. */
export interface Settled {
  /** The answers in order, then '' for each cluster that has no answer yet. */
  classes: string[];
  /** Positions in `classes`; −1 is left to the witness. */
  classOf: number[];
  origins: Origin[];
}

/** What classifies any other point. */
export interface Witness {
  level: number;
  points: Matrix;
  classOf: number[];
  classes: number;
}

/** Unanswered clusters of at least `provisional` members become classes of their own. */
export function settle(count: number, stage: Stage, asked: Asked[], provisional: number): Settled {
  const answered = asked.filter(({ answer }) => answer !== CANNOT_TELL);
  const classes = [...new Set(answered.map(({ answer }) => answer))].sort(compareIds);
  const classOf = new Array<number>(count).fill(-1);
  const origins = new Array<Origin>(count).fill('uncertain');
  for (const cluster of [...stage.dense, ...stage.sparse]) {
    const labels = labelsWithin(cluster, asked);
    if (labels.length > 1 || (labels.length === 0 && cluster.length < provisional)) continue;
    const position = labels.length === 1 ? classes.indexOf(labels[0]) : classes.push('') - 1;
    const origin = stage.dense.includes(cluster) ? 'confident' : 'uncertain';
    for (const sample of cluster) {
      classOf[sample] = position;
      origins[sample] = origin;
    }
  }
  for (const { sample, answer } of answered) {
    classOf[sample] = classes.indexOf(answer);
    origins[sample] = 'answered';
  }
  if (classes.length > 0) return { classes, classOf, origins };
  return { classes: [''], classOf: classOf.fill(0), origins };
}

const MOST_PER_CLASS = 500;

export function witnessOf(points: Matrix, level: number, { classes, classOf }: Settled): Witness {
  const rows = classes.flatMap((_, position) => {
    const members = indices(points.rows).filter((sample) => classOf[sample] === position);
    return thinned(members, MOST_PER_CLASS);
  });
  return {
    level,
    points: selectRows(points, rows),
    classOf: rows.map((row) => classOf[row]),
    classes: classes.length,
  };
}

/** Beyond about this distance times the level, the kernel only ripples around zero. */
const KERNEL_REACH = 3;

/** The class with the highest mean kernel, and its lead over the next, from 0 to 1. */
export function classifier(
  witness: Witness,
): (point: Float64Array) => { position: number; margin: number } {
  const { level, points, classOf, classes } = witness;
  const kernel = hermiteKernel([level], points.columns);
  const others = rowsOf(points);
  const sizes = labelCounts(classOf, classes);
  return (point) => {
    const means = new Float64Array(classes);
    others.forEach(
      (other, at) => (means[classOf[at]] += kernel(point, other)[0] / sizes[classOf[at]]),
    );
    const distances = others.map((other) => squaredDistance(other, point));
    const nearest = argMin(distances);
    const [best, next] = order(means, 'down');
    if (distances[nearest] > (KERNEL_REACH / level) ** 2 || !(means[best] > 0)) {
      return { position: classOf[nearest], margin: 0 };
    }
    return { position: best, margin: 1 - Math.max(0, means[next] ?? 0) / means[best] };
  };
}
