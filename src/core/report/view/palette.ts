import type { Colour } from '../../analysis/figures';
import type { GroupStyle } from '../document';

/** Okabe and Ito's colours, then Paul Tol's: both sets are safe for colour-blind readers. */
export const GROUP_COLOURS = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#d55e00',
  '#7a5cc6',
  '#999933',
  '#aa3377',
  '#44aa99',
  '#997700',
  '#ee99aa',
];

/** Apart from the groups' colours, so that a clinical category is not taken for a group. */
export const CATEGORY_COLOURS = [
  '#5e4fb0',
  '#44aa99',
  '#cc6677',
  '#ddcc77',
  '#88ccee',
  '#117733',
  '#aa4499',
  '#ee8866',
  '#4477aa',
  '#999933',
  '#993355',
  '#bbcc33',
];

export const UNASSIGNED_COLOUR = '#9aa0a8';
export const PLAIN_GROUPS: GroupStyle = { names: [], colours: [] };

export const RAMPS = {
  diverging: ['#2166ac', '#67a9cf', '#d1e5f0', '#f7f7f7', '#fddbc7', '#ef8a62', '#b2182b'],
  sequential: ['#f7fbff', '#c6dbef', '#6baed6', '#2171b5', '#08306b'],
  /** For points and tracks, where a white end would vanish. */
  shade: ['#482878', '#3e4a89', '#26828e', '#35b779', '#b5de2b', '#fde725'],
};

export interface ChartTheme {
  ink: string;
  muted: string;
  accent: string;
  grid: string;
  surface: string;
  /** A missing value in a heatmap or track. */
  gap: string;
  fontFamily: string;
  /** In CSS pixels. */
  fontSize: number;
}

const SCREEN_FONT = { fontFamily: '"Inter Variable", Inter, Arial, sans-serif', fontSize: 12 };

export const LIGHT: ChartTheme = {
  ink: '#1f2733',
  muted: '#6b7480',
  accent: '#0b6aa8',
  grid: '#e9ecf0',
  surface: '#ffffff',
  gap: '#b8bcc2',
  ...SCREEN_FONT,
};

export const DARK: ChartTheme = {
  ink: '#e6eaf0',
  muted: '#9ba5b2',
  accent: '#6cb8ee',
  grid: '#333b46',
  surface: '#1b2129',
  gap: '#5b626c',
  ...SCREEN_FONT,
};

/** 11 pixels are 8¼ points, within what journals ask of lettering in figures. */
export const PRINT: ChartTheme = {
  ...LIGHT,
  ink: '#111111',
  fontFamily: 'Arial, Helvetica, Arimo, sans-serif',
  fontSize: 11,
};

/** All that decides how a chart is coloured and lettered. */
export interface Look {
  theme: ChartTheme;
  groups: GroupStyle;
}

/** Groups count from 1; 0 is unassigned. */
export function groupColour(style: GroupStyle | undefined, group: number): string {
  if (!(group >= 1)) return UNASSIGNED_COLOUR;
  const chosen = style?.colours[group - 1] ?? '';
  return /^#[0-9a-f]{6}$/i.test(chosen) ? chosen : nthColour(GROUP_COLOURS, group - 1);
}

export function groupName(style: GroupStyle | undefined, group: number): string {
  return group >= 1 ? style?.names[group - 1] || `Group ${group}` : 'Unassigned';
}

export function categoryColour(category: number): string {
  return nthColour(CATEGORY_COLOURS, category);
}

export function resolveColour(colour: Colour | undefined, { theme, groups }: Look): string {
  if (colour === undefined) return theme.accent;
  if (typeof colour === 'string') return theme[colour];
  if ('hex' in colour) return colour.hex;
  return 'group' in colour ? groupColour(groups, colour.group) : categoryColour(colour.category);
}

/** Past the end of a palette, its colours come round again lighter, then darker. */
function nthColour(palette: string[], position: number): string {
  const round = Math.floor(position / palette.length) % 3;
  const base = palette[position % palette.length];
  return round === 0 ? base : mix(base, round === 1 ? '#ffffff' : '#000000', 0.45);
}

/** Red, green and blue of `#rrggbb`, from 0 to 255. */
export function channels(colour: string): number[] {
  return [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));
}

export function mix(from: string, to: string, share: number): string {
  const target = channels(to);
  const mixed = channels(from).map((value, at) => Math.round(value + (target[at] - value) * share));
  return `#${mixed.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

/** The colour at a share from 0 to 1 of the way along a ramp. */
export function rampColour(ramp: string[], share: number): string {
  const position = Math.min(1, Math.max(0, share)) * (ramp.length - 1);
  const below = Math.min(ramp.length - 2, Math.floor(position));
  return mix(ramp[below], ramp[below + 1], position - below);
}

/** Black or white, whichever reads better on the colour. */
export function inkOn(colour: string): string {
  const [red, green, blue] = channels(colour);
  return 0.299 * red + 0.587 * green + 0.114 * blue > 135 ? '#111111' : '#ffffff';
}
