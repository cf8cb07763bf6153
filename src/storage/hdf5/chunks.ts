// How a dataset that grows along its first dimension is cut into chunks.

/** HDF5 cannot hold a chunk of 4 GiB, and some of its readers fail at 2 GiB. */
export const MOST_CHUNK_BYTES = 2 ** 30;

export interface ChunkShape {
  /** Of the dataset. */
  rank: number;
  /** Along the first dimension. */
  length: number;
  bytes: number;
  /** Absent if a chunk spans all the other dimensions. */
  slabs?: Slabs;
}

/** A snapshot cut across one dimension. A slab has one index along those before it and spans those after it. */
interface Slabs {
  /** The snapshot's points along the dimensions up to the one that is cut, which is the last here. */
  points: number[];
  thickness: number;
}

const product = (counts: readonly number[]): number => counts.reduce((total, count) => total * count, 1);

/** One chunk for a snapshot of shape `points` where that fits, and else as few as do, of even thickness. */
export function snapshotChunks(points: readonly number[], pointBytes: number, mostBytes: number): ChunkShape {
  const whole = { rank: 1 + points.length, length: 1, bytes: product(points) * pointBytes };
  if (whole.bytes <= mostBytes) return whole;
  const layerBytes = points.map((_, dimension) => product(points.slice(dimension + 1)) * pointBytes);
  const cut = layerBytes.findIndex((bytes) => bytes <= mostBytes);
  const count = Math.ceil(points[cut] / Math.floor(mostBytes / layerBytes[cut]));
  const thickness = Math.ceil(points[cut] / count);
  return { ...whole, bytes: thickness * layerBytes[cut], slabs: { points: points.slice(0, cut + 1), thickness } };
}

/** What HDF5 calls the chunk's dimensions. */
export function chunkDimensions({ length, slabs }: ChunkShape, points: readonly number[]): number[] {
  if (!slabs) return [length, ...points];
  const cut = slabs.points.length - 1;
  return [length, ...Array(cut).fill(1), slabs.thickness, ...points.slice(cut + 1)];
}

function slabCounts({ points, thickness }: Slabs): number[] {
  return points.with(-1, Math.ceil(points[points.length - 1] / thickness));
}

export function chunksPerSnapshot({ slabs }: ChunkShape): number {
  return slabs ? product(slabCounts(slabs)) : 1;
}

/** The indices of a chunk's first point, without the zeros at their end. Chunks are numbered in the order of the data. */
export function chunkOrigin({ length, slabs }: ChunkShape, chunk: number): number[] {
  if (!slabs) return [chunk * length];
  const origin: number[] = [];
  let rest = chunk;
  for (const count of slabCounts(slabs).reverse()) {
    origin.unshift((rest % count) * (origin.length === 0 ? slabs.thickness : 1));
    rest = Math.floor(rest / count);
  }
  return [rest, ...origin];
}

/** The bytes of data in each chunk of a snapshot. The last slab across the cut dimension may be thinner than its chunk. */
export function filledBytes(shape: ChunkShape): number[] {
  const { bytes, slabs } = shape;
  if (!slabs) return [bytes];
  const { points, thickness } = slabs;
  return Array.from({ length: chunksPerSnapshot(shape) }, (_, chunk) => {
    const layersLeft = points[points.length - 1] - chunkOrigin(shape, chunk)[points.length];
    return Math.min(thickness, layersLeft) * (bytes / thickness);
  });
}
