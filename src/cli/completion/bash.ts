import { shellQuote } from "../../shell.js";
import type { Argument, Completions } from "./commands.js";

const offer = (words: readonly string[]): string => `words=${shellQuote(words.join(" "), "posix")}`;

/** With no words, bash falls back on paths. */
const action = (takes: Argument["takes"] = "nothing"): string =>
  takes === "path" ? "return" : offer(typeof takes === "string" ? [] : takes);

function casesOf({ name, positional, flags }: Completions): string[] {
  const valued = flags.filter(({ takes }) => takes !== "nothing");
  return [
    ...valued.map((flag) => `"${name} --${flag.name} "*) ${action(flag.takes)} ;;`),
    `"${name} "*" -"*) ${offer(flags.map((flag) => `--${flag.name}`))} ;;`,
    `"${name} "*) ${action(positional)} ;;`,
  ];
}

export function bashScript(commands: readonly Completions[]): string {
  return `# Completion of psigrid for bash. In ~/.bashrc: eval "$(psigrid completion bash)"
_psigrid() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} words
  COMPREPLY=()
  # bash parts --flag=value into three words.
  if [[ $current == = ]]; then current=; elif [[ $previous == = ]]; then previous=\${COMP_WORDS[COMP_CWORD-2]}; fi
  if ((COMP_CWORD == 1)); then
    ${offer([...commands.map(({ name }) => name), "--help", "--version"])}
  else
    case "\${COMP_WORDS[1]} $previous $current" in
      ${commands.flatMap(casesOf).join("\n      ")}
    esac
  fi
  compopt +o default 2>/dev/null
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _psigrid psigrid`;
}
