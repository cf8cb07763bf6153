// The field algebra with one axis in Fourier space, for symbols that vary from line to line.
import { type Field, pointAddress } from "../../fields/field.js";
import { coordinate, type Real } from "../../fields/formulas/graph.js";
import { gridMesh, type Mesh, meshOf } from "../../fields/mesh.js";
import type { Work } from "../../fields/pass.js";
import { createPanelLoop } from "./column-pass.js";
import type { PanelTransform } from "./fft.js";
import type { Hooks, Modes } from "./modes.js";
import { panelsOf } from "./panels.js";
import { createRowLoop, rowVisitor } from "./rows.js";
import type { Spectral } from "./spectral.js";
import { panelTransformsOf } from "./tile.js";

export interface AxisModes {
  /** The grid, with the wavenumber in place of that axis's coordinate. */
  mesh: Mesh;
  k: Real;
  /** What going forward and back multiplies by. */
  gain: number;
  /** Collective, and in place: forward, `work`, and back. The hooks are for the axis x alone. */
  filter(fields: readonly Field[], work: Work, hooks: Hooks): void;
}

/** A factory, for a grid of two or three dimensions on one rank. */
export function createAxisModes({ team, axes, lines }: Spectral, modes: Modes, axis: number): AxisModes {
  const line = lines[axis];
  const mesh = meshOf(gridMesh(axes).axes.map((nodes, index) => (index === axis ? modes.mesh.axes[axis] : nodes)));

  function alongRows(): AxisModes["filter"] {
    const visitRow = rowVisitor(mesh.width);
    const forEachRows = createRowLoop(team, { from: 0, to: mesh.rows }, mesh.width);
    return (fields, work, { before, after }) =>
      forEachRows(({ from, to }) => {
        for (let row = from; row < to; row++) {
          visitRow(row, before);
          for (const field of fields) line.forward(pointAddress(field, row), pointAddress(field, row));
          visitRow(row, work);
          for (const field of fields) line.inverse(pointAddress(field, row), pointAddress(field, row));
          visitRow(row, after);
        }
      });
  }

  function alongColumns(): AxisModes["filter"] {
    const { forwardPanel, inversePanel } = panelTransformsOf(team, line);
    const inverse: PanelTransform = (panel, _, stride, width) => inversePanel(panel, stride, width);
    const counts = axes.map(({ points }) => points);
    const panels = panelsOf(team, counts, axis);
    const [{ apply, forEachRow }, forEachPanel] = [panels, createPanelLoop(team, panels)];
    return (fields, work) =>
      forEachPanel((sheet, panel) => {
        for (const field of fields) apply(forwardPanel, field, field, sheet, panel);
        forEachRow(sheet, panel, work);
        for (const field of fields) apply(inverse, field, field, sheet, panel);
      });
  }

  return {
    mesh,
    k: coordinate(mesh.axes[axis].name),
    gain: line.period,
    filter: axis === 0 ? alongRows() : alongColumns(),
  };
}
