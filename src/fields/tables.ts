import type { Address } from "../backend/memory.js";
import type { Complex } from "../complex.js";
import type { Team } from "../parallel/team.js";
import { COMPLEX_BYTES, REAL_BYTES } from "./field.js";

/** exp(-2 pi i power / order). The angle is reduced exactly, to an eighth of a turn at most, before it is rounded. */
export function rootOfUnity(power: number, order: number): Complex {
  const quarters = Math.round((4 * (power % order)) / order);
  const angle = (Math.PI / 2) * ((4 * (power % order) - quarters * order) / order);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  if (quarters % 2 === 0) return quarters === 2 ? { re: -cos, im: sin } : { re: cos, im: -sin };
  return quarters === 1 ? { re: -sin, im: -cos } : { re: sin, im: cos };
}

/** A factory for `count` entries of `doubles` numbers each, which the team writes during its set-up. */
function createTable(
  team: Team,
  count: number,
  doubles: number,
  write: (values: Float64Array, index: number) => void,
): Address {
  const address = team.allocate(count * doubles * REAL_BYTES);
  team.setUp(() => {
    const values = team.doubles(address, count * doubles);
    const { from, to } = team.strip(count);
    for (let index = from; index < to; index++) write(values, index);
  });
  return address;
}

export function realTable(team: Team, count: number, entry: (index: number) => number): Address {
  return createTable(team, count, 1, (values, index) => {
    values[index] = entry(index);
  });
}

export function complexTable(team: Team, count: number, entry: (index: number) => Complex): Address {
  return createTable(team, count, COMPLEX_BYTES / REAL_BYTES, (values, index) => {
    const value = entry(index);
    values[2 * index] = value.re;
    values[2 * index + 1] = value.im;
  });
}

export const INDEX_BYTES = Uint32Array.BYTES_PER_ELEMENT;

export function indexTable(team: Team, count: number, entry: (index: number) => number): Address {
  const address = team.allocate(count * INDEX_BYTES);
  team.setUp(() => {
    const values = new Uint32Array(team.buffer, address, count);
    const { from, to } = team.strip(count);
    for (let index = from; index < to; index++) values[index] = entry(index);
  });
  return address;
}

/** A factory. Inverts a permutation of 0 .. count - 1, for the set-ups that follow. */
export function positionsOf(
  team: Team,
  count: number,
  permutation: (position: number) => number,
): (value: number) => number {
  const address = team.allocate(count * INDEX_BYTES);
  let positions: Uint32Array;
  team.setUp(() => {
    positions = new Uint32Array(team.buffer, address, count);
    const { from, to } = team.strip(count);
    for (let position = from; position < to; position++) positions[permutation(position)] = position;
  });
  return (value) => positions[value];
}
