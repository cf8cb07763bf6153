export { PsigridError } from "./errors.js";
export type { RunFile } from "./problem/run-file.js";
export { type Check, check } from "./run/check.js";
export { resume } from "./run/resume.js";
export { groundState, run } from "./run/run.js";
export type { Progress, ResumeOptions, RunOptions, Summary } from "./run/types.js";
export { openResult, type Result, type Snapshot } from "./storage/read-result.js";
