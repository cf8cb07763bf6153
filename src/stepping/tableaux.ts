/** An explicit Runge-Kutta method:  k_i = f(t + c_i dt, u + dt sum_j a_ij k_j),  v = u + dt sum_j b_j k_j. */
export interface Tableau {
  /** The rows of a, from the first stage's empty one. */
  stages: readonly (readonly number[])[];
  /** c, where the sums of the rows would round off too much. */
  nodes?: readonly number[];
  /** Whether the last row of a is b, so that a step's last slope is the first of the next. */
  isFirstSameAsLast?: boolean;
  /** b */
  weights: readonly number[];
  /** b minus the weights of an embedded method of another order. */
  errorWeights?: readonly number[];
  /** The largest dt that is safe for the modes exp(-i w t) up to |w| = `frequency`, in a run that lasts `duration`. */
  safeStep(frequency: number, duration: number): number;
}

export const nodesOf = ({ nodes, stages }: Tableau): readonly number[] =>
  nodes ?? stages.map((row) => row.reduce((sum, weight) => sum + weight, 0));

export const CLASSICAL: Tableau = {
  stages: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]],
  weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  safeStep: (frequency) => (2 * Math.SQRT2) / frequency,
};

/** Fehlberg's 4(5) pair, advancing the member of order 4 as Čiegis et al. (2013) do. */
export const FEHLBERG: Tableau = {
  stages: [
    [],
    [1 / 4],
    [3 / 32, 9 / 32],
    [1932 / 2197, -7200 / 2197, 7296 / 2197],
    [439 / 216, -8, 3680 / 513, -845 / 4104],
    [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40],
  ],
  weights: [25 / 216, 0, 1408 / 2565, 2197 / 4104, -1 / 5],
  errorWeights: [-1 / 360, 0, 128 / 4275, 2197 / 75240, -1 / 50, -2 / 55],
  safeStep: (frequency, duration) => fehlbergReach(frequency * duration) / frequency,
};

const BOGACKI_SHAMPINE_WEIGHTS = [
  587 / 8064,
  0,
  4440339 / 15491840,
  24353 / 124800,
  387 / 44800,
  2152 / 5985,
  7267 / 94080,
];

/**
 * The 5(4) pair of Bogacki and Shampine (1996), advancing the member of order 5. Its nodes never decrease. It has one stage
 * more than Dormand and Prince's, and a far smaller error.
 */
export const BOGACKI_SHAMPINE: Tableau = {
  stages: [
    [],
    [1 / 6],
    [2 / 27, 4 / 27],
    [183 / 1372, -162 / 343, 1053 / 1372],
    [68 / 297, -4 / 11, 42 / 143, 1960 / 3861],
    [597 / 22528, 81 / 352, 63099 / 585728, 58653 / 366080, 4617 / 20480],
    [174197 / 959244, -30942 / 79937, 8152137 / 19744439, 666106 / 1039181, -29421 / 29068, 482048 / 414219],
    BOGACKI_SHAMPINE_WEIGHTS,
  ],
  nodes: [0, 1 / 6, 2 / 9, 3 / 7, 2 / 3, 3 / 4, 1, 1],
  isFirstSameAsLast: true,
  weights: BOGACKI_SHAMPINE_WEIGHTS,
  errorWeights: [
    2479 / 34992,
    0,
    123 / 416,
    612941 / 3411720,
    43 / 1440,
    2272 / 6561,
    79937 / 1113912,
    3293 / 556956,
  ].map((lower, j) => (BOGACKI_SHAMPINE_WEIGHTS[j] ?? 0) - lower),
  safeStep: (frequency) => 1.66 / frequency,
};

/** The estimates of both pairs shrink like dt to this power. */
export const ERROR_ORDER = 5;

const FEHLBERG_EDGE = 3.2;
const HARMLESS_GROWTH = 1000;

/**
 * The largest safe y = dt |w| for a mode that turns through `angle` in all. Fehlberg's step blows up past y = 3.2, but it
 * also amplifies slowly at every y below 2.37, so a longer run needs a shorter step.
 */
function fehlbergReach(angle: number): number {
  let safe = 0.01;
  for (let y = safe; y < FEHLBERG_EDGE; y *= 1.01) {
    const gain = Math.hypot(1 - y ** 2 / 2 + y ** 4 / 24, y - y ** 3 / 6 + y ** 5 / 104);
    if ((angle / y) * Math.log(gain) > Math.log(HARMLESS_GROWTH)) return safe;
    safe = y;
  }
  return FEHLBERG_EDGE;
}
