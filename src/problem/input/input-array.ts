import { inputError } from "../../errors.js";
import type { Axis, InputArray } from "../problem.js";

export interface ArrayRequest {
  key: string;
  name: string;
  file: string;
  dataset?: string;
  axes: readonly Axis[];
  warnings: string[];
}

export async function readInputArray({ key }: ArrayRequest): Promise<InputArray> {
  throw inputError(key, "input files cannot be read yet.");
}
