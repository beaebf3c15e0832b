import type { Run } from '../../analysis/run';
import type { Section } from '../../analysis/sections';
import { associationSections } from './associations';
import { markerSections } from './markers';
import { technicalWarnings } from './technical';

/** What the groups or biclusters go with. Quick, and the same every time. */
export function interpretResult(run: Run): { sections: Section[]; warnings: string[] } {
  return {
    sections: [...associationSections(run), ...markerSections(run)],
    warnings: technicalWarnings(run),
  };
}
