import { createVuetify } from 'vuetify';
import { aliases, mdi } from 'vuetify/iconsets/mdi-svg';

const THEME_KEY = 'stratiscope-theme';

// Every colour here has a contrast of at least 4.5 against its theme's surface and background.
const light = {
  background: '#f4f6f8',
  surface: '#ffffff',
  'surface-light': '#eaeef2',
  'on-background': '#17232d',
  'on-surface': '#17232d',
  primary: '#14607f',
  info: '#14607f',
  success: '#1b6b46',
  warning: '#8a5200',
  error: '#b3261e',
};

const dark = {
  background: '#11171c',
  surface: '#1a2229',
  'surface-light': '#27323b',
  'on-background': '#e4eaef',
  'on-surface': '#e4eaef',
  primary: '#7cc6e6',
  'on-primary': '#07222e',
  info: '#7cc6e6',
  success: '#78d1a4',
  warning: '#f0bd66',
  error: '#ffa69e',
  'on-error': '#3b0906',
};

const variables = { 'high-emphasis-opacity': 1, 'medium-emphasis-opacity': 0.74 };
const control = { density: 'compact', color: 'primary', hideDetails: 'auto' };
const field = { ...control, variant: 'outlined', bgColor: 'surface' };

export const vuetify = createVuetify({
  icons: { defaultSet: 'mdi', aliases: { ...aliases, clear: aliases.close }, sets: { mdi } },
  theme: {
    defaultTheme: localStorage.getItem(THEME_KEY) ?? 'system',
    themes: { light: { colors: light, variables }, dark: { colors: dark, variables } },
  },
  defaults: {
    global: { ripple: false },
    VBtn: { variant: 'text', rounded: 'lg' },
    VCard: { rounded: 'lg' },
    VList: { density: 'compact' },
    VTextField: field,
    VTextarea: field,
    VSelect: field,
    VAutocomplete: field,
    VCombobox: field,
    VCheckbox: control,
    VRadioGroup: control,
    VProgressLinear: { color: 'primary', rounded: true },
  },
});

export const isDark = (): boolean => vuetify.theme.current.value.dark;

export function toggleTheme(): void {
  const next = isDark() ? 'light' : 'dark';
  localStorage.setItem(THEME_KEY, next);
  vuetify.theme.change(next);
}
