import type { Checks, Run } from '../../analysis/run';
import type { Context } from '../../analysis/tasks';
import { FOLDS } from '../folds';
import { checkHeldOut } from '../held-out/check';
import { groupNouns } from '../subjects';
import { cautions } from './cautions';
import { combine, untested } from './combine';
import { REFITS_REFUSED, type Evidence, type Judgement } from './judgement';
import type { Judged } from './matrix-null';
import { biclusterNullEvidence, modelEvidence } from './null-evidence';
import { judgeOtherCause } from './other-cause';
import { REFERENCES } from './references';
import type { Resampled } from './resampling';
import { sampleGroupEvidence } from './sample-groups';
import { membersByLabel } from './separation';
import { biclusterEvidence, gatherResamples, groupEvidence } from './stability-evidence';

const BICLUSTER_INDEX =
  ' For a bicluster, the index was the geometric mean of those of its features and of its samples, and the same split with opposite signs counted as a match.';

function nothingFound(run: Run): Checks {
  const things = run.fit.groups ? `separate ${groupNouns(run)}` : 'biclusters';
  return untested(
    'nothing',
    `The result has no ${things}, so there is nothing to put to the test.`,
    'Finding nothing is a result. If you expected structure, check the preparation of the data ' +
      'and any limit that you set on the search, and bear in mind that a small study can miss it.',
  );
}

/** Null for groups of a matrix's samples, which are compared with chance through their refits. */
function evidenceBeforeRefits(run: Run, judged: Judged, context: Context) {
  const plan = run.method.checks;
  if (plan.kind === 'model-null') return modelEvidence(run, plan, context);
  return judged === 'biclusters' ? biclusterNullEvidence(run, context) : null;
}

function refusedRefits({ resamples, refusals }: Resampled): Judgement {
  const tried = resamples.length + refusals.length;
  const sentence = `The checks could not be completed: the method refused ${refusals.length} of ${tried} refits on four fifths of the data. It said: ${refusals[0]}`;
  return { ...REFITS_REFUSED, sentence };
}

async function checkAgainstNull(run: Run, judged: Judged, context: Context): Promise<Evidence> {
  const { groups, biclusters } = run.fit;
  const early = await evidenceBeforeRefits(
    run,
    judged,
    context.stage('Comparing with data without groups', 0, 0.7),
  );
  const settled = (early?.judgements ?? []).some(
    ({ question, reply }) => question === 'reproducible' && reply !== 'yes',
  );
  const resampled = await gatherResamples(
    run,
    settled,
    context.stage('Stability', early ? 0.7 : 0, early ? 1 : 0.5),
  );
  const { resamples } = resampled;
  if (resamples.length < FOLDS) return { judgements: [refusedRefits(resampled)] };
  const chance =
    early ?? (await sampleGroupEvidence(run, resamples, context.stage('Looking for gaps', 0.5, 1)));
  const stability = [
    ...(groups && judged === 'groups' ? [groupEvidence(run, groups, resamples)] : []),
    ...(biclusters?.length ? [biclusterEvidence(run, resamples)] : []),
  ];
  const sections = [
    { id: 'chance', title: 'Against chance', blocks: chance.blocks },
    { id: 'stability', title: 'Stability', blocks: stability.flatMap(({ blocks }) => blocks) },
  ];
  return {
    judgements: [...chance.judgements, stability[0].judgement],
    sections: sections.filter(({ blocks }) => blocks.length > 0),
    methodsParagraph:
      `Stability was the Jaccard index with the best match in ${resamples.length} refits from ` +
      `fresh starts, each on 80% of the subjects${resamples.every(({ leftOut }) => leftOut) ? ', measured on the others' : ''}.${biclusters?.length ? BICLUSTER_INDEX : ''} ${chance.methodsParagraph}`.trimEnd(),
    references: [REFERENCES.stability, ...chance.references],
    summary: { ...chance.summary, ...stability[0].summary, refits: resamples.length },
  };
}

/** Carries out the method's plan of checks, and gives the verdict. */
export async function checkResult(run: Run, context: Context): Promise<Checks> {
  const plan = run.method.checks;
  const { groups, biclusters } = run.fit;
  if (plan.kind === 'none') return untested('unchecked', plan.reason);
  if (run.fit.estimates && !groups && !biclusters) {
    const reason = 'The result is an estimate and claims no groups. Go by its interval.';
    return untested('unchecked', reason);
  }
  const hasGroups = membersByLabel(groups?.labels ?? []).length > 1;
  if (!hasGroups && !biclusters?.length) return nothingFound(run);
  if (plan.kind !== 'model-null' && run.data.shape !== 'matrix') {
    return untested('unchecked', 'These checks need a matrix of features by samples.');
  }
  const judged = hasGroups ? 'groups' : 'biclusters';
  const evidence = await (plan.kind === 'held-out'
    ? checkHeldOut(run, context)
    : checkAgainstNull(run, judged, context));
  context.progress(1);
  const judgements = [...evidence.judgements, judgeOtherCause(run, judged)];
  const warnings = [...(evidence.warnings ?? []), ...cautions(run)];
  return combine(run, { ...evidence, judgements, warnings }, !hasGroups);
}
