import binary from './kernels/exponentiate.wasm';
import { defineKernels, isInWorkspace } from './workspace';

const kernels = defineKernels<{ exponentiate(values: number, length: number): void }>(binary);

/**
 * Overwrites a workspace array with eˣ, several times as fast as Math.exp. Exponents are held
 * within ±690, so that a result is never 0 or infinite.
 */
export function exponentiateInPlace(values: Float64Array): void {
  if (!isInWorkspace(values)) throw new Error('Expected an array in the workspace.');
  kernels().exponentiate(values.byteOffset, values.length);
}
