import {
  mdiAlertOutline,
  mdiCheckDecagramOutline,
  mdiMinusCircleOutline,
  mdiProgressQuestion,
} from '@mdi/js';
import type { VerdictLevel } from '@core/analysis/answers';

export const VERDICTS: Record<VerdictLevel, { title: string; colour: string; icon: string }> = {
  supported: { title: 'Supported', colour: 'success', icon: mdiCheckDecagramOutline },
  weak: { title: 'Weak support', colour: 'warning', icon: mdiAlertOutline },
  none: { title: 'No support', colour: 'error', icon: mdiMinusCircleOutline },
  unchecked: { title: 'Not checked', colour: 'info', icon: mdiProgressQuestion },
};
