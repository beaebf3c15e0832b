import {
  mdiAlertOutline,
  mdiCheckDecagramOutline,
  mdiGradientHorizontal,
  mdiMinusCircleOutline,
  mdiProgressQuestion,
} from '@mdi/js';
import { verdictTitle } from '@core/analysis/answer-wording';
import type { Conclusion, VerdictLevel } from '@core/analysis/answers';

interface Look {
  colour: string;
  icon: string;
}

export const VERDICTS: Record<VerdictLevel, Look> = {
  supported: { colour: 'success', icon: mdiCheckDecagramOutline },
  weak: { colour: 'warning', icon: mdiAlertOutline },
  none: { colour: 'error', icon: mdiMinusCircleOutline },
  unchecked: { colour: 'info', icon: mdiProgressQuestion },
};

/** These share a level with `uncertain`, but one is useful and the other is not. */
const OWN_LOOKS: Partial<Record<Conclusion, Look>> = {
  strata: { colour: 'primary', icon: mdiGradientHorizontal },
  artefact: { colour: 'error', icon: mdiAlertOutline },
};

export function lookOf(level: VerdictLevel, conclusion?: Conclusion): Look & { title: string } {
  const look = (conclusion && OWN_LOOKS[conclusion]) ?? VERDICTS[level];
  return { ...look, title: verdictTitle(level, conclusion) };
}
