// AssemblyScript: access to arrays of 64-bit floats.

export function get(array: usize, at: i32): f64 {
  return load<f64>(array + ((<usize>at) << 3));
}

export function set(array: usize, at: i32, value: f64): void {
  store<f64>(array + ((<usize>at) << 3), value);
}

export function rowAt(matrix: usize, row: i32, width: i32): usize {
  return matrix + ((<usize>(row * width)) << 3);
}
