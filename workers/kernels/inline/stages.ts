// The plan of a mixed-radix transform is a list of stages. Each cuts a block into `radix` parts of `span` points, so
// the last has a span of one.

export const STAGE: usize = 16;

// @inline
export function radixOf(stage: usize): usize {
  return <usize>load<u32>(stage);
}

// @inline
export function spanOf(stage: usize): usize {
  return <usize>load<u32>(stage, 4);
}

// @inline
export function twiddlesOf(stage: usize): usize {
  return <usize>load<u32>(stage, 8);
}
