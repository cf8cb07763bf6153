import type { Command } from "../command.js";
import { checkCommand } from "./check.js";
import { compareCommand } from "./compare.js";
import { completionCommand } from "./completion.js";
import { convergeCommand } from "./converge.js";
import { examplesCommand } from "./examples.js";
import { infoCommand } from "./info.js";
import { lfaCommand } from "./lfa.js";
import { plotCommand } from "./plot.js";
import { reportCommand } from "./report.js";
import { resumeCommand } from "./resume.js";
import { groundStateCommand, runCommand } from "./run.js";
import { scaleCommand } from "./scale.js";
import { schemaCommand } from "./schema.js";
import { schemesCommand } from "./schemes.js";
import { sweepCommand } from "./sweep.js";

/** In the order of the help text. */
export const COMMANDS: Command[] = [
  runCommand,
  resumeCommand,
  checkCommand,
  groundStateCommand,
  infoCommand,
  plotCommand,
  reportCommand,
  scaleCommand,
  convergeCommand,
  compareCommand,
  sweepCommand,
  lfaCommand,
  schemesCommand,
  examplesCommand,
  schemaCommand,
  completionCommand(() => COMMANDS),
];
