import type { Matrix } from './matrix';

const PAGE_BYTES = 65536;
const ALIGNMENT = 64;

// Shared memory keeps earlier views valid when it grows; ordinary memory would detach them.
let heap: WebAssembly.Memory | undefined;
let top = PAGE_BYTES;

function memory(): WebAssembly.Memory {
  heap ??= new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true });
  return heap;
}

function reserve(bytes: number): number {
  const start = top;
  const end = start + Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
  const lacking = end - memory().buffer.byteLength;
  if (lacking > 0) memory().grow(Math.ceil(lacking / PAGE_BYTES));
  top = end;
  return start;
}

/** Zero-filled arrays that kernels can reach: pass an array's `byteOffset` as its pointer. */
export interface Workspace {
  vector(length: number): Float64Array;
  integers(length: number): Int32Array;
  matrix(rows: number, columns: number): Matrix;
  copy(matrix: Matrix): Matrix;
}

const workspace: Workspace = {
  vector(length) {
    const start = reserve(8 * length);
    return new Float64Array(memory().buffer, start, length).fill(0);
  },
  integers(length) {
    const start = reserve(4 * length);
    return new Int32Array(memory().buffer, start, length).fill(0);
  },
  matrix: (rows, columns) => ({ rows, columns, values: workspace.vector(rows * columns) }),
  copy(source) {
    const matrix = workspace.matrix(source.rows, source.columns);
    matrix.values.set(source.values);
    return matrix;
  },
};

/**
 * Lends kernel memory to synchronous work. It is reused once `work` returns, so results must be
 * copied out with `slice` or `copyMatrix`. Calls may nest.
 */
export function withWorkspace<Result>(work: (space: Workspace) => Result): Result {
  const mark = top;
  try {
    return work(workspace);
  } finally {
    top = mark;
  }
}

export function isInWorkspace(values: ArrayBufferView): boolean {
  return values.buffer instanceof SharedArrayBuffer;
}

/** Takes the default export of a generated `.wasm.ts` file; the module is compiled on first use. */
export function defineKernels<Kernels>(base64: string): () => Kernels {
  let kernels: Kernels | undefined;
  return () => {
    if (kernels) return kernels;
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const imports = { env: { memory: memory() } };
    kernels = new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports as Kernels;
    return kernels;
  };
}
