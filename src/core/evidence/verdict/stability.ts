import type { Bicluster, Groups, Scored } from '../../analysis/results';
import { argMax, indices, mean, present } from '../../numeric/vector';
import { positionsOf } from '../features';
import { fromSameSide, idSet, overlapOf, type Members } from './bicluster-sides';
import type { Resample } from './resampling';

/** Hennig's guide: below 0.6 a group is not to be trusted, and from 0.75 it is stable. */
export const DOUBTFUL = 0.6;
export const STABLE = 0.75;

export interface GroupStability {
  /** Per group, the overlap with its best match in each refit; NaN for a group without members. */
  jaccard: number[];
  /** It was measured on those whom each refit left out. Otherwise they could not be placed. */
  onLeftOut: boolean;
  /** Per group and refit, the label of that match; 0 for none. */
  matches: number[][];
  /** Per id, the share of its refits that put it in its own group's match. */
  confidence: number[];
  /** Per refit, each id's label: 0 for unassigned, −1 for left out. */
  refitLabels: number[][];
}

export interface BiclusterStability {
  jaccard: number;
  /** Per member, the share of refits whose best match holds it too. */
  features: Scored[];
  /** The same for every sample, member or not. */
  samples: Scored[];
}

function bestMatch(own: number[], group: number, labels: number[]) {
  const [sizes, shared] = [0, 1].map(() => new Float64Array(Math.max(0, ...labels) + 1));
  let members = 0;
  labels.forEach((label, at) => {
    if (label >= 0 && own[at] === group) members++;
    if (label <= 0) return;
    sizes[label]++;
    if (own[at] === group) shared[label]++;
  });
  const overlaps = shared.map((count, label) => count / (sizes[label] + members - count) || 0);
  const label = argMax(overlaps);
  return { label, jaccard: overlaps[label], members };
}

/** Pooled over the refits, since each leaves out only a few members of a small group. */
function leftOutOverlap(groups: Groups, group: number, matches: number[], resamples: Resample[]) {
  let [both, either, members] = [0, 0, 0];
  resamples.forEach(({ leftOut }, refit) => {
    positionsOf(leftOut?.ids ?? [], groups.ids).forEach((at, out) => {
      const isMember = groups.labels[at] === group;
      const isPlaced = matches[refit] > 0 && leftOut?.labels[out] === matches[refit];
      both += +(isMember && isPlaced);
      either += +(isMember || isPlaced);
      members += +isMember;
    });
  });
  return members > 0 ? both / either : NaN;
}

/** The groups' mean overlap, weighted by their sizes. */
export function memberOverlap({ labels }: Groups, jaccard: number[]): number {
  return mean(present(labels.filter((label) => label > 0).map((label) => jaccard[label - 1]))) || 0;
}

export function groupStability(groups: Groups, resamples: Resample[]): GroupStability {
  const refitLabels = resamples.map(({ groups: found, ids }) => {
    const seen = new Set(ids);
    return positionsOf(groups.ids, found?.ids ?? []).map((at, own) =>
      seen.has(groups.ids[own]) ? (found?.labels[at] ?? 0) : -1,
    );
  });
  const matches = indices(groups.probabilities.columns).map((group) =>
    refitLabels.map((labels) => bestMatch(groups.labels, group + 1, labels)),
  );
  const matched = matches.map((own) => own.map(({ label }) => label));
  const onLeftOut = resamples.every(({ leftOut }) => leftOut);
  const jaccard = matches.map((own, at) =>
    onLeftOut
      ? leftOutOverlap(groups, at + 1, matched[at], resamples)
      : mean(own.filter((match) => match.members > 0).map((match) => match.jaccard)),
  );
  const confidence = groups.labels.map((group, at) => {
    const seenIn = indices(refitLabels.length).filter((refit) => refitLabels[refit][at] >= 0);
    const agrees = (refit: number) =>
      refitLabels[refit][at] > 0 && refitLabels[refit][at] === matches[group - 1][refit].label;
    return group > 0 ? mean(seenIn.map((refit) => +agrees(refit))) : NaN;
  });
  return { jaccard, onLeftOut, matches: matched, confidence, refitLabels };
}

/** The Jaccard index of the cells is about the square of this, and so off the scale for groups. */
function biclusterOverlap(first: Members, second: Members): number {
  return Math.sqrt(
    overlapOf(first.features, second.features) * overlapOf(first.samples, second.samples),
  );
}

export function biclusterStability(
  bicluster: Bicluster,
  sampleIds: string[],
  resamples: Resample[],
): BiclusterStability {
  const matches = resamples.flatMap(({ ids, biclusters = [] }) => {
    const seen = new Set(ids);
    const part = { ...bicluster, samples: bicluster.samples.filter(({ id }) => seen.has(id)) };
    if (part.samples.length === 0) return [];
    const found = biclusters.map((other) => fromSameSide(part, other, ids));
    const overlaps = found.map((other) => biclusterOverlap(part, other));
    const jaccard = Math.max(0, ...overlaps);
    const match = jaccard > 0 ? found[argMax(overlaps)] : undefined;
    return [{ seen, jaccard, features: idSet(match?.features), samples: idSet(match?.samples) }];
  });
  return {
    jaccard: mean(matches.map((match) => match.jaccard)),
    features: bicluster.features.map(({ id }) => ({
      id,
      score: mean(matches.map((match) => +match.features.has(id))),
    })),
    samples: sampleIds.map((id) => ({
      id,
      score: mean(
        matches.filter(({ seen }) => seen.has(id)).map((match) => +match.samples.has(id)),
      ),
    })),
  };
}

/** The share of refits that select each feature again; empty when refits select none. */
export function featureStability(features: Scored[], resamples: Resample[]): Scored[] {
  const selections = resamples
    .filter((found) => found.features)
    .map((found) => idSet(found.features));
  if (selections.length === 0) return [];
  return features.map(({ id }) => ({ id, score: mean(selections.map((ids) => +ids.has(id))) }));
}
