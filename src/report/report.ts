import { replaceFile } from "../storage/disk.js";
import { outputPath } from "./output-path.js";

export interface ReportOptions {
  /** The page to write. By default beside the result, and named after it. */
  out?: string;
}

/** Writes one HTML page about a result, which needs no other file and no network. It replaces any earlier one. */
export async function report(resultPath: string, options: ReportOptions = {}): Promise<{ output: string }> {
  const result = await (await import("./pictures/subject.js")).openSubject(resultPath);
  try {
    const output = outputPath(resultPath, options.out, [".html"]);
    const { renderPage } = await import("./page/page.js");
    replaceFile(output, await renderPage(result, resultPath));
    return { output };
  } finally {
    result.close();
  }
}
