// The fields of the API's results that only the dashboard reads.
interface Position {
  instrument: string;
  quantity: number;
  value: number;
  beta: number | null;
  componentVar: number;
  componentEs: number | null;
  greeks: { delta: number; gamma: number; vega: number; theta: number | null; impliedVolatility: number | null } | null;
}

interface OptionTotals {
  cashGamma: number;
  vega: number;
  theta: number;
}

interface Greeks {
  options: OptionTotals;
  underlyings: { id: string; netDelta: number; options: OptionTotals }[];
  vegaLadder: { id: string; vega: number }[];
  grid: { spotShocks: number[]; volatilityShocks: number[]; pnl: number[][] };
}

interface FundTest {
  id: string;
  var: number;
  shareOfNav: number;
  ratio: number | null;
  headroom: number;
  leverage: number;
  breaches: number | null;
  breachDates: string[] | null;
  compliant: boolean;
  unmeasured: string[] | null;
  leftOut: string[] | null;
}

interface Frtb {
  asOf: string;
  portfolios: {
    id: string;
    sensitivitiesCharge: number;
    defaultCharge: number;
    residualCharge: number;
    total: number;
    classes: { class: string; measure: string; charge: number }[];
    positions: { instrument: string; capital: number }[];
  }[];
  desks: { id: string; stressedEs: number; charge: number; breaches99: number | null; breaches975: number | null }[];
  attribution: { id: string; zone: string }[];
  warnings: string[];
}

interface Group {
  by: string;
  name: string;
  componentVar: number;
  positions: { instrument: string; componentVar: number }[];
}

interface Totals {
  id: string;
  parent: string | null;
  value: number;
  var: number | null;
  es: number | null;
  limit: number | null;
  limitUse: number | null;
  overLimit: boolean;
  grossVar: number | null;
  diversification: number | null;
  limits: LimitCheck[] | null;
  previousVar: number | null;
  unmeasured: string[] | null;
  pv01: number | null;
  spreadPv01: number | null;
  bonds: { yieldToWorst: number; duration: number; spread: number } | null;
  shareOfNav?: number;
  active?: { benchmark: string; var: number; trackingError: number };
  error: string | null;
}

interface Risk extends Totals {
  factors: Factor[];
  positions: Position[];
  groups: Group[];
  quantileDays: { date: string; pnl: number; weight: number }[];
}

interface Test {
  pValue: number;
  passed: boolean;
}

interface Year {
  year: number;
  observations: number;
  breaches: number;
  trafficLight: { zone: string };
}

interface ModelTest {
  model: string;
  rank: number;
  observations: number;
  breaches: number;
  expectedBreaches: number;
  kupiec: Test;
  independence: Test;
  conditionalCoverage: Test;
  bcpPassed: boolean;
  bcpPValues: number[];
  binomial: Test;
  timeUntilFirstFailure: Test | null;
  timeBetweenFailures: Test | null;
  duration: Test | null;
  dynamicQuantile: Test | null;
  shortfall: { acerbiSzekely: { passedNormal: boolean }; mcNeilFrey: Test | null } | null;
  losses: { pinball: number };
  years: Year[];
  daily: Forecast[] | null;
}

interface Backtest {
  results: ModelTest[];
  selections: { model: string | null; reason: string }[];
  failures: { model: string; error: string }[];
  warnings: string[];
}

interface Problem {
  place: { source: string; line: number | null; column: string | null } | null;
  message: string;
}

interface Run {
  id: string;
  kind: string;
  version: number;
  asOf: string;
  model: string;
  confidence: number;
  horizon: number;
  mapping: string;
  portfolio: string | null;
  state: string;
  startedAt: string;
  startedBy: string;
  official: boolean;
  done: number;
  total: number;
  problems: Problem[];
  error: string | null;
  request: Record<string, any>;
}

interface CoverageGap {
  name: string;
}

interface Coverage {
  own: number;
  proxied: number;
  leftOut: number;
  largestProxied: CoverageGap[];
  largestLeftOut: CoverageGap[];
}

interface FilledCloses {
  heldSeries: number;
  missingSeries: number;
  largestMissing: string[];
}

interface FirmRun extends Run {
  baseCurrency: string;
  coverage: Coverage | null;
  warnings: string[];
  notices: string[];
  previousAsOf: string | null;
  portfolios: Totals[];
}

interface BookSummary {
  version: number;
  firstDate: string;
  lastDate: string;
  settings: { description: string | null; asOf: string | null; model: string | null; confidence: number | null; limits: RiskLimit[]; scenarios: OwnScenario[] };
  portfolios: { id: string; parent: string | null; limit: number | null }[];
  instruments: { id: string; type: string }[];
  factors: string[];
  groupings: string[];
}

interface Models {
  families: { name: string; description: string }[];
  study: string[];
}

interface Scenario {
  name: string;
  notCovered: string | null;
  portfolios: { id: string; parent: string | null; pnl: number; missingFactors: string[]; worst: { instrument: string }[] }[];
}

interface IssuerDefault {
  issuer: string;
  value: number;
  loss: number;
}

interface Session {
  user: string;
  roles: string[];
  canSignOut: boolean;
}

interface Silo {
  address: string;
  grains: number;
  cpu: number;
  memoryBytes: number;
}

interface RiskLimit {
  portfolio: string;
  measure: string;
  subject: string | null;
  amount: number | null;
  warning: number | null;
  raise: { amount: number; until: string } | null;
}

interface Step {
  at: string;
  by: string;
  comment: string | null;
}

interface Breach {
  id: string;
  portfolio: string;
  measure: string;
  subject: string | null;
  since: string;
  days: number;
  value: number;
  limit: number;
  state: string;
  acknowledged: Step | null;
  closed: Step | null;
}

interface Explanation {
  warnings: string[];
  portfolios: { before: number; after: number; trades: number; marketLevels: number; volatility: number }[];
  trades: { instrument: string; quantity: number; effect: number }[];
  factors: { id: string; before: number; after: number; change: number }[];
}

interface Version {
  book: string;
  version: number;
  at: string;
  by: string;
  change: string;
  warnings?: string[];
  archived?: boolean;
}

interface BookedTrade {
  id: string | null;
  date: string;
  portfolio: string;
  instrument: string;
  quantity: number;
  by: string;
}

interface OwnScenario {
  name: string;
  from: string | null;
  to: string | null;
  shocks: Record<string, number> | null;
  others: string;
}

interface Schedule {
  at: string;
  timeZone: string;
  deadline?: string;
  previousDay?: boolean;
  request: object | null;
}

interface Capital {
  id: string;
  var: number;
  stressedVar: number;
  stressedFrom: string;
  stressedTo: string;
  breaches: number;
  multiplier: number;
  charge: number;
}
