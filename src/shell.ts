export type Shell = "posix" | "cmd" | "powershell";

/** On Windows, Git Bash and its kin set SHELL, and cmd sets PROMPT. */
export function usersShell(): Shell {
  if (process.platform !== "win32" || /sh(\.exe)?$/i.test(process.env.SHELL?.replace(/pwsh.*/i, "") ?? "")) {
    return "posix";
  }
  return process.env.PROMPT === undefined ? "powershell" : "cmd";
}

/** One word of a command, whatever the text. */
export function shellQuote(text: string, shell = usersShell()): string {
  if (shell === "posix") return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
  if (/^[\w+=:./\\-]+$/.test(text)) return text;
  // cmd may have started PowerShell, so wherever both read double quotes alike, they are used.
  if (shell === "powershell" && /["$`%“-„]|\\$/.test(text)) return `'${text.replace(/['‘-‛]/g, "$&$&")}'`;
  // A program halves the backslashes before a quote. cmd fills in %name% even between quotes, and not after a caret.
  const quoted = (part: string): string => `"${part.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
  return text.split("%").map(quoted).join("^%");
}
