import type { Run } from '../../analysis/run';
import { listed } from '../../data/text';
import { indices } from '../../numeric/vector';
import { groupNouns } from '../subjects';
import { suspectsOf, type Suspect, type Suspects } from './suspects';
import { splitsOf } from './variables';

/** Something technical that a split of the subjects follows. */
export interface Cause {
  suspect: Suspect;
  figure: string;
  /** A biological column that it follows as well. */
  rival?: string;
}

export function causeOf({ technical, biological }: Suspects, labels: number[]): Cause | null {
  for (const suspect of technical) {
    const figure = suspect.followedBy(labels);
    if (!figure) continue;
    return { suspect, figure, rival: biological.find((other) => other.followedBy(labels))?.name };
  }
  return null;
}

/** One group, from 1, against the other assigned subjects. */
export const againstRest = (labels: number[], group: number): number[] =>
  labels.map((label) => label && (label === group ? 1 : 2));

/** `whose` follows "Membership of". */
export function describeCause({ suspect, rival }: Cause, whose: string): string {
  return rival
    ? `Membership of ${whose} follows both ${suspect.name} and ${rival}, and these data cannot tell the two apart.`
    : `Membership of ${whose} largely follows ${suspect.name}.`;
}

/** To remove a cause that goes with the biology would remove the biology too. */
export function remedyFor({ suspect, rival }: Cause): string {
  return rival
    ? `Report both explanations. Only samples in which ${rival} varies apart from ${suspect.name} can settle it.`
    : suspect.remedy;
}

/** One warning for each technical column or trait that the result, or a part of it, follows. */
export function technicalWarnings(run: Run): string[] {
  const splits = splitsOf(run);
  if (splits.length === 0) return [];
  const suspects = suspectsOf(run);
  const found = splits.flatMap(({ name, labels, bicluster }) => {
    const cause = causeOf(suspects, labels);
    if (cause) return [{ cause, whose: bicluster ? name : `the ${groupNouns(run)}` }];
    const count = Math.max(...labels);
    return indices(count > 2 ? count : 0).flatMap((at) => {
      const own = causeOf(suspects, againstRest(labels, at + 1));
      return own ? [{ cause: own, whose: run.groupName(at + 1) }] : [];
    });
  });
  const warnings = found.map(({ cause }) => {
    const alike = found.filter(
      (other) => other.cause.suspect === cause.suspect && other.cause.rival === cause.rival,
    );
    const whose = listed(
      alike.map((other) => other.whose),
      12,
    );
    return `${describeCause(cause, whose)} That may reflect how the data were collected and not biology.`;
  });
  const unusable = suspects.unusable.map(
    (name) =>
      `The technical column "${name}" was not compared with the result: it needs values that vary between subjects and, if they are words, repeat.`,
  );
  return [...new Set(warnings), ...unusable];
}
