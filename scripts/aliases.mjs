import { fileURLToPath } from 'node:url';

const inSource = (folder) => fileURLToPath(new URL(`../src/${folder}`, import.meta.url));

export const aliases = { '@core': inSource('core'), '@main': inSource('main') };
