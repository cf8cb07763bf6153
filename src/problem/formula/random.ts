/** The half of the generator's key that tells one source of random numbers from another: 53 bits of its name's FNV-1a hash. */
export function streamNamed(name: string): number {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(name)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return Number(BigInt.asUintN(53, hash));
}
