// What the server sends, for checking the page's scripts. It is not served.

interface State {
  source: string;
  /** Why the values are not live; null while they are. */
  problem: string | null;
  now: number;
  /** The time of day at 0 on the trend's clock, in milliseconds since 1970. */
  epoch: number | null;
  device: Device | null;
  tunes: Tune[];
  tunesBegan: (number | null)[];
  outputTest: OutputTest | null;
  bench: Bench | null;
  recording: { path: string; isOn: boolean; rows: number; bytes: number; problem: string } | null;
  events: Happening[];
}

interface Happening { time: number; text: string; isWarning: boolean }

interface OutputTest {
  loop: number;
  actuator: number;
  state: 'running' | 'done' | 'failed';
  text: string;
  action: string | null;
  deadZone: number | null;
}

interface Tune {
  time: number;
  loop: number;
  method: string;
  outcome: string;
  setpoint: string;
  seconds: number | null;
  gains: Gains | null;
  ms: number | null;
  model: string;
}

interface Device {
  status: Status;
  settings: Record<string, string>;
  results: Result[];
  inUse: GainsInUse[];
}

interface Gains { kp: number; ti: number; td: number; tf: number; ty: number; b: number; c: number }
interface GainsInUse { margins: Margins | null; isAsTuned: boolean; note: string; curve: Nyquist['curves'][0] | null }
interface WhatIf { problem: string | null; inUse: Prediction | null; proposed: Prediction | null }

interface Margins {
  isStable: boolean;
  ms: number | null;
  gainMargin: number | null;
  phaseMargin: number | null;
  words: string;
  tone: string;
}

interface Prediction {
  gains: Gains;
  isPredictor: boolean;
  margins: Margins;
  overshoot: number | null;
  settlingTime: number | null;
  loadPeak: number | null;
  loadSettlingTime: number | null;
  outputNoise: number | null;
  setpointCurve: number[][];
  loadCurve: number[][];
}

interface Status {
  board: string;
  stopped: boolean;
  notApplied: boolean;
  loops: Loop[];
  scan: { last: number; worst: number; missed: number };
  settings: string;
  error: string;
}

interface Loop {
  state: string;
  phase: string;
  measurement: number | null;
  setpoint: number;
  output: number;
  unit: string;
  fault: string;
  cause: string;
  remedy: string;
  /** False while the measurement is only the last good one. */
  hasReading: boolean;
  parked: boolean;
  /** These are null from earlier firmware. */
  alarms: string[] | null;
  gains: Omit<Gains, 'b' | 'c'> | null;
  raw: number | null;
  workingSetpoint: number | null;
}

interface Bench {
  picture: string;
  speed: number;
  upperLevels: number[];
  disturbances: { name: string; help: string; on: boolean }[];
  ruler: (number | null)[];
  isHeld: boolean;
}

interface Result {
  status: string;
  isBadNews: boolean;
  progress: string;
  warning: string;
  headline: string;
  sentences: string[];
  gains: Table[];
  findings: Table;
  models: Model[];
  nyquist: Nyquist | null;
}

interface Table { title: string; headings: string[]; rows: string[][] }
interface Model { name: string; numerator: string; denominator: string; delay: string; words: string }
interface Nyquist { title: string; ms: number; curves: { name: string; points: { re: number; im: number }[] }[] }

interface Setting {
  key: string;
  loop: number;
  name: string;
  label: string;
  group: string;
  place: number;
  help: string;
  unit: string;
  choices: string[] | null;
  choiceLabels: string[] | null;
  pairChoices: string[];
  singleChoices: string[];
  followsSpan: boolean;
  isDistance: boolean;
  min: number;
  max: number;
  canBeOff: boolean;
}

/** The time, then each loop's measurement, setpoint, output, and 1 while it tunes. Signals are null in a gap. */
type TrendRow = [number, ...(number | null)[]];

interface Chart {
  setOption(option: object, how?: object): void;
  convertFromPixel(finder: object, pixel: number): number;
  resize(): void;
  dispose(): void;
}

declare const echarts: { init(element: HTMLElement): Chart };
