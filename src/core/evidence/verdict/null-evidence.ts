import type { Checks, Run } from '../../analysis/run';
import type { Block } from '../../analysis/sections';
import type { Context } from '../../analysis/tasks';
import { groupNouns } from '../subjects';
import { REFITS_REFUSED, type Judgement } from './judgement';
import { testBiclusters } from './matrix-null';
import { testModel } from './model-null';
import {
  judgeApartFromOne,
  judgeEvenSpread,
  judgeMatrixBiclusters,
  judgeNull,
  judgeOverlap,
  nullFigure,
} from './null-judgements';
import { beatsNull, nullPValue } from './null-test';
import { REFERENCES } from './references';

/** What the comparison with data without groups adds to the checks. */
export interface NullEvidence extends Pick<Checks, 'methodsParagraph' | 'references' | 'summary'> {
  judgements: Judgement[];
  blocks: Block[];
}

const REFUSED: NullEvidence = {
  judgements: [REFITS_REFUSED],
  blocks: [],
  methodsParagraph: '',
  references: [],
  summary: {},
};

export async function biclusterNullEvidence(run: Run, context: Context): Promise<NullEvidence> {
  const tests = await testBiclusters(run, context);
  if (!tests) return REFUSED;
  const { gaussian, even, keepsValues } = tests;
  const shown = [{ name: 'One Gaussian cloud', test: gaussian }];
  if (even) shown.push({ name: 'An even gradient', test: even });
  return {
    judgements: judgeMatrixBiclusters(tests),
    blocks: [nullFigure(shown, 'Separation')],
    methodsParagraph:
      `Separation, the largest gain in classification log-likelihood between a bicluster’s samples and the others, on a leave-one-out score, was compared with that in ${gaussian.draws.length} random ` +
      (keepsValues
        ? 'rotations of the samples’ normal scores, with each feature then given back its own values by rank (a Gaussian copula)'
        : 'rotations of the samples, which keep the covariance of the features exactly') +
      (even
        ? `, and in ${even.draws.length} such data sets with uniformly distributed principal components`
        : '') +
      '. Real and simulated data received the same search, and simulation stopped at preset sizes once the answer was clear. A bicluster counted as separate only if the scores also thinned out between its samples and the rest.',
    references: [REFERENCES.rotation],
    summary: {
      nullP: nullPValue(gaussian),
      nullDraws: gaussian.draws.length,
      ...(even && { beyondGradient: beatsNull(even) }),
    },
  };
}

export async function modelEvidence(
  run: Run,
  plan: { nullDescription: string; statistic?: unknown; statisticIsGain?: boolean },
  context: Context,
): Promise<NullEvidence> {
  const tests = await testModel(run, context);
  if (!tests) return REFUSED;
  const { test, even } = tests;
  const { groups } = run.fit;
  const things = groups ? groupNouns(run) : 'biclusters';
  const isGain = !plan.statistic || plan.statisticIsGain;
  const statistic = isGain ? 'Gain in log-likelihood' : 'Separation';
  const overlap = groups && isGain && beatsNull(test) ? judgeOverlap(test, groups, things) : null;
  const gradient = even ? judgeEvenSpread(even, things) : overlap;
  const shown = [{ name: 'Without groups', test }];
  if (even) shown.push({ name: 'An even gradient', test: even });
  return {
    judgements: [
      judgeNull(test, things, plan.nullDescription),
      gradient ?? judgeApartFromOne(test, things),
    ],
    blocks: [nullFigure(shown, statistic)],
    methodsParagraph:
      `The ${statistic.toLowerCase()} was compared with that in ${plan.nullDescription} (a parametric bootstrap ` +
      `of ${test.draws.length} data sets, stopped at preset sizes once the answer was clear), with the same search for real and simulated data.` +
      (even
        ? ` The ${things} counted as distinct if it also exceeded that in ${even.draws.length} such data sets with uniformly distributed principal components.`
        : '') +
      (overlap
        ? ` The ${things} counted as distinct if the gain, less the 95th percentile of the simulated gains, exceeded the entropy of the membership probabilities.`
        : ''),
    references: [REFERENCES.bootstrap, ...(overlap ? [REFERENCES.overlap] : [])],
    summary: {
      nullP: nullPValue(test),
      nullDraws: test.draws.length,
      ...(gradient && { beyondGradient: gradient.reply === 'yes' }),
    },
  };
}
