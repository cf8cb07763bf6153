import type { Argument, Completions } from "./commands.js";

const quote = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;

const values = (takes: Argument["takes"]): string =>
  takes === "path" ? " -F" : typeof takes === "string" ? " -f" : ` -f -a ${quote(takes.join(" "))}`;

function linesOf({ name, description, positional, flags }: Completions): string[] {
  const within = `complete -c psigrid -n '__psigrid_in ${name}'`;
  return [
    `complete -c psigrid -n __fish_use_subcommand -a ${name} -d ${quote(description)}`,
    ...(positional ? [within + values(positional)] : []),
    ...flags.map(({ name, description, takes }) => {
      return `${within} -l ${name}${takes === "nothing" ? "" : ` -r${values(takes)}`} -d ${quote(description)}`;
    }),
  ];
}

export function fishScript(commands: readonly Completions[]): string {
  return `# Completion of psigrid for fish. In ~/.config/fish/config.fish: psigrid completion fish | source
function __psigrid_in
    set -l words (commandline -opc)
    test "$words[2]" = $argv[1]
end
complete -c psigrid -f
${commands.flatMap(linesOf).join("\n")}`;
}
