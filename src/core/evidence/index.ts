export { compareRuns } from './meaning/compare';
export { enrichResult } from './meaning/enrichment';
export { parseBundledGeneSets, type BundledGeneSets } from './meaning/gene-sets';
export { interpretResult } from './meaning/interpret';
export { survivalByGroup } from './meaning/survival-by-group';
export { validatePrediction } from './meaning/validate-prediction';
export { checkResult } from './verdict/check-result';
export { untested } from './verdict/combine';
