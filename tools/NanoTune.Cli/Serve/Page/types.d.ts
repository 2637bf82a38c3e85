// What the server sends, for checking the page's scripts. It is not served.

interface State {
  source: string;
  /** Why the values are not live; null while they are. */
  problem: string | null;
  now: number;
  device: Device | null;
  bench: Bench | null;
  recording: { path: string; isOn: boolean; rows: number; bytes: number; problem: string } | null;
  events: { time: number; text: string; isWarning: boolean }[];
}

interface Device {
  status: Status;
  settings: Record<string, string>;
  results: Result[];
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
}

interface Bench {
  picture: string;
  speed: number;
  upperLevels: number[];
  disturbances: { name: string; help: string; on: boolean }[];
}

interface Result {
  status: string;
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
interface Setting { key: string; help: string; unit: string; choices: string[] | null; followsSpan: boolean }

/** The time, then each loop's measurement, setpoint, output, and 1 while it tunes. Signals are null in a gap. */
type TrendRow = [number, ...(number | null)[]];

interface Chart {
  setOption(option: object, how?: object): void;
  convertFromPixel(finder: object, pixel: number): number;
  resize(): void;
  dispose(): void;
}

declare const echarts: { init(element: HTMLElement): Chart };
