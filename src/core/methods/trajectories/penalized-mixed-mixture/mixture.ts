import { posteriorOf, type Posterior } from '@core/models/wide-mixed/classes';
import { fitsExactly, logDensitiesOf, type Regression } from '@core/models/wide-mixed/covariance';
import { everySubject, membersBy, type Design, type Members } from '@core/models/wide-mixed/design';
import { rowOf } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { mean, sum } from '@core/numeric/vector';
import {
  improveClass,
  MOST_RESHAPINGS,
  reshapeClass,
  totalPenalty,
  type PenalisedClass,
  type SelectionSetting,
} from './one-class';

export interface Mixture extends Posterior {
  classes: PenalisedClass[];
  converged: boolean;
  /** The penalised log-likelihood after each step. */
  trace: number[];
  /** Why the fit cannot be relied on; EM stops as soon as there is a reason. */
  flaw: 'a tiny class' | 'a class without noise' | null;
}

const FEWEST_MEMBERS = 4;

export function expectation(
  design: Design,
  classes: (Regression & { share: number })[],
): Posterior {
  const everyone = everySubject(design);
  return posteriorOf(
    classes,
    classes.map((own) => logDensitiesOf(design, own, everyone)),
  );
}

export const membersIn = ({ memberships }: Pick<Posterior, 'memberships'>, at: number): Members =>
  membersBy(rowOf(memberships, at));

function flawOf(design: Design, classes: PenalisedClass[], posterior: Posterior): Mixture['flaw'] {
  const members = classes.map((_, at) => membersIn(posterior, at));
  if (members.some(({ weights }) => sum(weights) < FEWEST_MEMBERS)) return 'a tiny class';
  const exact = classes.some((own, at) => fitsExactly(design, own.variances, members[at]));
  return exact ? 'a class without noise' : null;
}

/** EM at the classes' own penalties. Whenever it settles, other sets of random effects are tried. */
export function fitMixture(
  problem: SelectionSetting,
  start: PenalisedClass[],
  stopping: Stopping,
): Mixture {
  let classes = start;
  let posterior = expectation(problem.design, classes);
  let flaw = flawOf(problem.design, classes, posterior);
  const trace: number[] = [];
  const step = () => {
    if (flaw) return NaN;
    classes = classes.map((own, at) => {
      const members = membersIn(posterior, at);
      return { ...improveClass(problem, own, members).own, share: mean(members.weights) };
    });
    posterior = expectation(problem.design, classes);
    flaw = flawOf(problem.design, classes, posterior);
    trace.push(posterior.logLikelihood - sum(classes.map(totalPenalty)));
    return trace[trace.length - 1];
  };
  let { converged } = iterate(step, stopping);
  for (let round = 0; round < MOST_RESHAPINGS && !flaw; round++) {
    const reshaped = classes.map((own, at) => reshapeClass(problem, own, membersIn(posterior, at)));
    if (reshaped.every((own) => own === null)) break;
    classes = classes.map((own, at) => reshaped[at] ?? own);
    converged = iterate(step, stopping).converged;
  }
  return { ...posterior, classes, converged: converged && !flaw, trace, flaw };
}
