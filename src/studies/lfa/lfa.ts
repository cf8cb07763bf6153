import { chooseBackend } from "../../backend/choose.js";
import { inputError } from "../../errors.js";
import { saveLineChart } from "../../report/line-chart.js";
import { saveCsv } from "../csv.js";
import { checkCount, type StudyFiles, type StudyOptions, studyFiles } from "../study.js";
import { MEASURED_INTERVALS, measuredContraction } from "./measure.js";

export interface LfaOptions extends Pick<StudyOptions, "out" | "backend"> {
  /** |a| dt / h^2 */
  ratio: number;
  /** The default is `central`. */
  space?: "central" | "compact";
  /** 2 or 3. The default is 3 in 2D, and 3D has only 2. */
  grids?: number;
  /** 2 (the default) or 3. */
  dimensions?: number;
}

export interface LfaRow {
  ratio: number;
  /** The contraction per V(1,1) cycle that the analysis gives. */
  predicted: number;
  /** That of the solver on 128 by 128 intervals, with all its levels. There is no solver in 3D. */
  measured: number | null;
}

/** Its own ratio and factors are those that were asked for. */
export interface LfaStudy extends LfaRow {
  space: "central" | "compact";
  grids: number;
  dimensions: number;
  /** The same for steps up to 8 times shorter and longer. */
  rows: LfaRow[];
  warnings: string[];
  files: StudyFiles;
}

const MULTIPLES = [1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8];
const [SMALLEST_RATIO, LARGEST_RATIO] = [1e-4, 1e9];

/** Local Fourier analysis of the multigrid cycle without a potential, beside the contraction that the solver shows. */
export async function lfa(options: LfaOptions): Promise<LfaStudy> {
  const { ratio, space = "central", dimensions = 2, grids = dimensions === 3 ? 2 : 3, out } = options;
  if (!(typeof ratio === "number" && ratio >= SMALLEST_RATIO && ratio <= LARGEST_RATIO)) {
    throw inputError("--ratio", `must be a number from 1e-4 to 1e9, not ${ratio}. It is |equation.kinetic| dt / h^2.`);
  }
  if (space !== "central" && space !== "compact")
    throw inputError("--space", `must be central or compact, not "${space}".`);
  checkCount("--dimensions", dimensions, 2, 3);
  checkCount("--grids", grids, 2, 3);
  if (dimensions === 3 && grids === 3) throw inputError("--grids", "the analysis in 3D has two grids. Use --grids 2.");
  const backend = await chooseBackend(options.backend);
  const files = studyFiles("lfa", `${space}-${dimensions}d-${grids}-grids-${ratio}`, out);

  const { predictedContraction } = await import("./analysis.js");
  const rows = MULTIPLES.map((multiple) => ({
    ratio: ratio * multiple,
    predicted: predictedContraction({ ratio: ratio * multiple, space, grids, dimensions }),
    measured: dimensions === 2 ? measuredContraction(ratio * multiple, space, backend) : null,
  }));

  saveCsv(files.csv, rows);
  const curve = (column: "predicted" | "measured"): [number, number][] =>
    rows.map((row) => [row.ratio, row[column] ?? 0]);
  const measured = { name: `measured on ${MEASURED_INTERVALS}x${MEASURED_INTERVALS}`, points: curve("measured") };
  await saveLineChart(files.plot, {
    title: "Contraction of the V(1,1) cycle",
    subtitle: `${space} differences in ${dimensions}D`,
    x: { label: "a dt / h²", log: true },
    y: { label: "error after a cycle / error before" },
    series: [{ name: `${grids}-grid analysis`, points: curve("predicted") }, ...(dimensions === 2 ? [measured] : [])],
  });
  return { ...rows[MULTIPLES.indexOf(1)], space, grids, dimensions, rows, warnings: [], files };
}
