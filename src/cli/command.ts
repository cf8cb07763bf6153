import type { CommandModule } from "yargs";

export interface GlobalArguments {
  json: boolean;
}

export type Command = CommandModule<GlobalArguments, GlobalArguments>;

/** Infers the handler's arguments from the builder. Handlers import the library when they run, so that --help is quick. */
export function defineCommand<Arguments extends GlobalArguments>(
  command: CommandModule<GlobalArguments, Arguments>,
): Command {
  return command as unknown as Command;
}
