import { distance } from "fastest-levenshtein";

const LONGEST_WORD = 100;

/** The end of a message about an unknown word: its likely spelling, or else the words that are allowed. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, LONGEST_WORD).toLowerCase();
  const [nearest] = known
    .map((candidate) => ({ candidate, edits: distance(typed, candidate.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  if (nearest && nearest.edits <= Math.max(typed.length > 3 ? 2 : 1, typed.length / 3)) {
    return `Did you mean "${nearest.candidate}"?`;
  }
  return known.length > 0 ? `Use one of: ${known.join(", ")}.` : "Remove it.";
}
