// The charts that studies save. The plotting libraries load on first use, so importing this module costs nothing.
import type { BarChart } from "./charts/bars.js";
import type { LineChart } from "./charts/lines.js";

export type { BarChart, LineChart };

export async function saveLineChart(pngPath: string, chart: LineChart): Promise<void> {
  const [{ lineFigure }, { savePng }] = await Promise.all([import("./charts/lines.js"), import("./charts/png.js")]);
  await savePng(pngPath, lineFigure(chart));
}

export async function saveBarChart(pngPath: string, chart: BarChart): Promise<void> {
  const [{ barFigure }, { savePng }] = await Promise.all([import("./charts/bars.js"), import("./charts/png.js")]);
  await savePng(pngPath, barFigure(chart));
}
