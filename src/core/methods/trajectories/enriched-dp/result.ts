import type { Fitted } from '@core/analysis/method';
import type { GroupFit } from '@core/analysis/results';
import type { GroupedVisits } from '@core/families/trajectories/figures';
import type { Details } from './fit';
import type { Input } from './input';
import type { Options } from './options';
import type { Model } from './predict';

export type Result = Fitted<Options, Input, GroupFit<Model, Details>>;

export function groupedOf({ input, fit, groupName }: Result): GroupedVisits {
  return { visits: input.visits, groups: fit.groups, groupName };
}
