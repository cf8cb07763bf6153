import { distance } from "fastest-levenshtein";

const LONGEST_WORD = 100;

/** Swapped letters are one slip of the fingers, not two. */
function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  const letters = (word: string): string => [...word].sort().join("");
  return edits === 2 && letters(a) === letters(b) ? 1 : edits;
}

/** The end of a message about an unknown word: its likely spelling, or else the words that are allowed. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, LONGEST_WORD).toLowerCase();
  const [nearest] = known
    .map((candidate) => ({ candidate, edits: editsBetween(typed, candidate.toLowerCase()) }))
    // With no letter in common, as in N and x, one edit is no likeness.
    .filter(({ candidate, edits }) => edits < Math.max(typed.length, candidate.length))
    .sort((a, b) => a.edits - b.edits);
  if (nearest && nearest.edits <= Math.max(typed.length > 3 ? 2 : 1, typed.length / 3)) {
    return `Did you mean "${nearest.candidate}"?`;
  }
  return known.length > 0 ? `Use one of: ${known.join(", ")}.` : "Remove it.";
}
