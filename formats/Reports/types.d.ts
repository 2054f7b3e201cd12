// The fields of the API's results that the report reads. The dashboard shares them.
declare const echarts: {
  init(element: HTMLElement, theme: null, options: object): { setOption(options: object): void };
  getInstanceByDom(element: HTMLElement): { dispose(): void } | undefined;
};

interface Measures {
  var: number;
  es: number | null;
}

interface Factor {
  id: string;
  exposure: number;
  componentVar: number;
}

interface Trade {
  id: string;
  kind: "factor" | "instrument";
  amount: number;
  notional: number;
}

interface Change {
  id: string;
  limit: number | null;
  before: Measures;
  after: Measures;
  overLimit: boolean;
  limits: LimitCheck[] | null;
}

interface Hedge {
  portfolio: string;
  limit: number | null;
  reached: boolean;
  minimised: boolean;
  target: "var" | "es";
  before: Measures;
  after: Measures;
  trades: Trade[];
  grossNotional: number;
  portfolios: Change[];
  profile: (Measures & { fraction: number })[];
  warnings: string[];
}

interface Forecast {
  date: string;
  pnl: number;
  var: number;
}

interface Policy {
  pnl: number;
  capital: number;
  rorac: number | null;
  daysOverLimit: number;
  breaches: number;
  cost: number;
}

interface Replay {
  limit: number;
  days: number;
  unhedged: Policy;
  hedged: Policy;
  warnings: string[];
  daily: { evening: string; date: string; var: number; pnl: number; hedgedVar: number; hedgedPnl: number; notional: number }[];
}

interface LimitCheck {
  measure: string;
  subject: string | null;
  value: number | null;
  limit: number;
  use: number | null;
  warning: number | null;
  raisedUntil: string | null;
  state: "within" | "warning" | "over" | "unknown";
}

interface OfficialRun {
  asOf: string;
  run: string;
  version: number;
  at: string;
  by: string;
  restatement: string | null;
  superseded: boolean;
}

interface Official {
  runs: OfficialRun[];
  alert: { message: string } | null;
}

interface HistoryDay {
  date: string;
  value: number;
  var: number | null;
  es: number | null;
  limit: number | null;
  limitUse: number | null;
  complete: boolean;
  restated: boolean;
}
