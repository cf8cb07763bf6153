import type { CommandModule } from "yargs";

export interface GlobalArguments {
  json: boolean;
}

export type Command = CommandModule<GlobalArguments, GlobalArguments>;

/** Infers the handler's arguments from the builder. Handlers import their work when they run, to keep start-up short. */
export function defineCommand<Arguments extends GlobalArguments>(
  command: CommandModule<GlobalArguments, Arguments>,
): Command {
  return command as unknown as Command;
}
