/** A seeded source of random numbers, the same on every machine. */
export interface Random {
  /** Uniform in [0, 1). */
  uniform(): number;
  /** Gaussian, with mean 0 and variance 1. */
  normal(): number;
}

/** A Weyl sequence passed through MurmurHash3's 32-bit finaliser. */
export function seededRandom(seed: number): Random {
  // In a variable, each new state would be put on the heap.
  const state = Int32Array.of(mix(seed | 0));
  const uniform = (): number => (mix(state[0] += 0x9e3779b9 | 0) >>> 0) / 2 ** 32;
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}
