import type { ResultView } from '@main/host/api';

export type Annotations = ResultView['annotations'];

export const JOURNAL_WIDTHS = [
  { title: 'One column (85 mm)', value: 85 },
  { title: 'One and a half columns (120 mm)', value: 120 },
  { title: 'Two columns (180 mm)', value: 180 },
];
