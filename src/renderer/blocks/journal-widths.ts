export const JOURNAL_WIDTHS = [
  { title: 'One column (85 mm)', value: 85 },
  { title: 'One and a half columns (114 mm)', value: 114 },
  { title: 'Two columns (170 mm)', value: 170 },
];
