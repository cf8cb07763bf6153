import { shellQuote } from "../../shell.js";
import type { Argument, Completions } from "./commands.js";

const quote = (text: string): string => shellQuote(text, "posix");

const action = (takes: Argument["takes"]): string =>
  takes === "path" ? "_files" : typeof takes === "string" ? " " : `(${takes.join(" ")})`;

function caseOf({ name, positional, flags }: Completions): string {
  const specifications = flags.map(({ name, description, takes }) => {
    const help = `[${description.replace(/[[\]\\]/g, "\\$&")}]`;
    return takes === "nothing" ? `--${name}${help}` : `*--${name}=${help}:${name}:${action(takes)}`;
  });
  if (positional) specifications.push(`1:argument:${action(positional)}`);
  return `${name}) _arguments \\\n      ${specifications.map(quote).join(" \\\n      ")} ;;`;
}

export function zshScript(commands: readonly Completions[]): string {
  return `#compdef psigrid
# Completion of psigrid for zsh. In ~/.zshrc, after compinit: eval "$(psigrid completion zsh)"
_psigrid() {
  if ((CURRENT == 2)); then
    local -a known=(
      ${commands.map(({ name, description }) => quote(`${name}:${description}`)).join("\n      ")}
    )
    _describe command known
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
    ${commands.map(caseOf).join("\n    ")}
  esac
}
# As a file on fpath, this script is itself the function.
if [[ $funcstack[1] == _psigrid ]]; then _psigrid "$@"; else compdef _psigrid psigrid; fi`;
}
