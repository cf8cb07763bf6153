import type { Context } from "../../equation/context.js";
import { type Field, realField, segmentAddress } from "../../fields/field.js";
import { multiply, subtract } from "../../fields/formulas/graph.js";
import { lower } from "../../fields/formulas/lower.js";
import { forEachSegment, indexOfRow } from "../../fields/mesh.js";
import type { Algebra } from "./algebra.js";

/** The potential at t = 0, times the sign of a. All of it is known after the set-up. */
export interface Trap {
  floor: number;
  /** Above the floor. Taking that off first keeps a large constant in V from swamping the rest in rounding errors. */
  heights: Field;
  /** The coordinates of the lowest point: of several, one of those nearest to the middle of the box. */
  bottom: number[];
}

interface Candidate {
  value: number;
  /** The square of the distance from the middle, in grid points. */
  distance: number;
  index: number;
}

export function createTrap({ team, problem, mesh }: Context, { assignment, flush }: Algebra): Trap {
  const { axes, equation } = problem;
  const trap: Trap = { floor: 0, heights: realField(team, mesh), bottom: [] };
  const setPotential = assignment(() => multiply(Math.sign(equation.kinetic), lower(equation.potential).re));
  const lowerBy = assignment(([values], [floor]) => subtract(values, floor));
  const indicesOf = (row: number, column: number): number[] =>
    axes.map((_, axis) => (axis === 0 ? column : indexOfRow(mesh, row, axis)));

  function ownLowest(): Candidate {
    let best: Candidate = { value: Infinity, distance: Infinity, index: Infinity };
    forEachSegment(team, mesh, (segment) => {
      const { row, start, count } = segment;
      const values = team.doubles(segmentAddress(trap.heights, segment), count);
      const [, ...across] = indicesOf(row, 0).map((index, axis) => (index - axes[axis].intervals / 2) ** 2);
      const rowDistance = across.reduce((sum, part) => sum + part, 0);
      for (let at = 0; at < count; at++) {
        const distance = rowDistance + (start + at - axes[0].intervals / 2) ** 2;
        if (values[at] < best.value || (values[at] === best.value && distance < best.distance)) {
          best = { value: values[at], distance, index: row * mesh.width + start + at };
        }
      }
    });
    return best;
  }

  team.setUp(() => {
    setPotential(trap.heights, []);
    flush();
    const own = ownLowest();
    const least = (value: number, isInRunning: boolean): number => -team.max(isInRunning ? -value : -Infinity);
    trap.floor = least(own.value, true);
    const distance = least(own.distance, own.value === trap.floor);
    const index = least(own.index, own.value === trap.floor && own.distance === distance);
    trap.bottom = indicesOf(Math.floor(index / mesh.width), index % mesh.width).map((at, axis) =>
      mesh.axes[axis].coordinate(at),
    );
    lowerBy(trap.heights, [trap.heights], [trap.floor]);
    flush();
  });
  return trap;
}
