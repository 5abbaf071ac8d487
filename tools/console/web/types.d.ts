// The API's records, as docs/console-api.md describes them.

type Child = Node | string | number | false | null | undefined | Child[];
type Value = string | number | boolean | string[];
type Values = Record<string, Value>;
type Point = [lat: number, lon: number];
interface Site {
  lat: number;
  lon: number;
  height_m: number;
}
interface Paged<Item> {
  total: number;
  items: Item[];
}

/** By the API's name. A single text is the Portuguese, where the English is just the name spelled out. */
type Terms = Record<string, string | [english: string, portuguese: string]>;

/** `refresh` runs at the start and after each change on the server; `tick` runs every second. */
interface Page {
  element: HTMLElement;
  refresh?(): Promise<void>;
  tick?(): Promise<void>;
}

interface Field {
  name: string;
  kind: string;
  required: boolean;
  repeated: boolean;
  choices: string[];
  labels: string[];
}
interface Health {
  id: number;
  time: string;
  health: string;
  problems: { grave: boolean; text: string; cause: string }[];
}
interface State {
  revision: string;
  time: string;
  user: { name: string; role: string };
  station: Health | null;
  mcc: {
    name: string;
    standing_by: boolean;
    open_alerts: number;
    alarms: number;
    waiting_messages: number;
    unsent_alerts: number;
    unacknowledged: Paged<{ id: number; notice: string }>;
  } | null;
}

interface Fix {
  kind: string;
  lat: number;
  lon: number;
  probability_percent: number;
  confidence: number;
  slack_km: number;
  time: string;
  ellipse: { major_km: number; minor_km: number; azimuth_deg: number };
}
interface Alert {
  id: number;
  hex_id: string;
  beacon_type: string;
  country_code: number;
  valid: boolean;
  ship_security: boolean;
  test: boolean;
  frequency_hz: number | null;
  status: string;
  notice: string;
  resolved: Fix | null;
  positions: Fix[];
  doubtful: boolean;
  regions: string[];
  following: string[];
  told: string[];
  waiting: string[];
  unsent: boolean;
  flaws: string[];
  news_count: number;
  noticed: string;
  first_heard: string;
  last_heard: string;
  changed: string;
  detections: number;
  ended: boolean;
  acknowledged_by: string;
  suppressed: boolean;
  case: { id: number; number: string } | null;
  outcome: { centre: string; result: string; cause: string; case_number: string } | null;
}
interface Message {
  id: number;
  outgoing: boolean;
  peer: string;
  sit: number;
  number: number;
  repeat_of: number;
  time: string;
  delivered: string | null;
  text: string | null;
}
interface Step {
  alert_id: number;
  time: string;
  rule: string;
  who: string;
  text: string | null;
  message: Message | null;
}
interface Alarm {
  id: number;
  over: string | null;
  time: string;
  kind: string;
  text: string | null;
  message: Message | null;
}
interface Registration {
  hex_id: string;
  fields: Record<string, string>;
  action: string;
  reason: string;
  time: string;
  who: string;
}
interface Burst {
  time: string;
  channel: string;
  hex_id: string;
  self_test: boolean;
  frequency_hz: number | null;
  cn0_dbhz: number | null;
}
interface Doppler {
  satellite: string;
  tca: string;
  residual_sigma_hz: number;
  points: { time: string; frequency_hz: number; used: boolean }[];
  curve: (Site & { time: string; frequency_hz: number })[];
}
interface Beacon {
  alert_id?: number;
  alerts: Alert[];
  events: Step[];
  registration: Registration | null;
  decoded: Record<string, unknown> | null;
  places?: string[];
  resolved_place?: string | null;
  satellite?: (Site & { name: string }) | null;
  reception?: { bursts: Burst[]; doppler: Doppler | null; doubts: string[] } | null;
}
interface BeaconTest {
  id: number;
  purpose: string;
  place: string;
  contact: string | null;
  start: string;
  end: string;
  hex_ids: string[];
}
interface Report {
  title: string;
  columns: string[];
  rows: string[][];
  rows_are_forms: boolean;
  note: string;
}

interface Diagnosis {
  cause: string;
  advice: string;
  level_dbfs: number | null;
  clipped_percent: number | null;
  noise_dbfs_per_hz: number | null;
  dc_dbfs: number | null;
  image_db: number | null;
  carrier_cn0_dbhz: number | null;
  repeater_noise_db: number | null;
  downlink_offset_hz: number | null;
  carrier: { time_s: number; cn0_dbhz: number }[];
}
interface Channel {
  name: string;
  link: string;
  center_frequency_hz: number;
  satellite: string | null;
  bursts: number;
  diagnosis: Diagnosis;
  carrier_now_dbhz: number | null;
  repeater_noise_now_db: number | null;
}
interface Radio {
  name: string;
  state: string;
  error: string;
  sample_rate_hz: number;
  time_source: string;
  time_sigma_s: number;
  frequency_error_ppm: number;
  backlog_s: number;
  losses: Record<string, number>;
  channels: Channel[];
}
interface SkySatellite {
  name: string;
  orbit: string;
  azimuth_deg: number;
  elevation_deg: number;
  channel: string;
  position: Site;
}
interface Track {
  satellite: string;
  channel: string;
  start: string;
  end: string;
  max_elevation_deg: number;
  start_azimuth_deg: number;
  end_azimuth_deg: number;
}
interface Meo {
  median_error_km: number | null;
  error_95_km: number | null;
  checks: number;
  channels: {
    name: string;
    satellite: string | null;
    state: string;
    cause: string;
    bursts: number;
    rejected_bursts: number;
    calibration?: { delay_us: number; delay_sigma_us: number; offset_hz: number; offset_sigma_hz: number };
  }[];
}
interface PassReport {
  channel: string;
  first_time: string;
  state: string;
  satellite: string | null;
  clock_correction_s: number | null;
  clock_sigma_s: number | null;
  along_track_sigma_km: number | null;
  by_downlink: boolean;
  reference_beacons: string[];
}
interface Located {
  hex_id: string;
  message: string;
  method: string;
  time: string;
  bursts: number;
  expected_error_km: number;
  doubts: string[];
  positions: { lat: number; lon: number; probability: number; ellipse: Fix["ellipse"] }[];
}
interface Station extends Health {
  meo: Meo;
  passes: PassReport[];
  site: Site | null;
  radios: Radio[];
  sky: SkySatellite[];
  schedule: Track[];
  losses: Record<string, number>;
  links: {
    name: string;
    waiting: number;
    oldest_waiting_s: number;
    delivered: number;
    failures: number;
    error: string;
  }[];
  rotators: { channel: string; azimuth_deg: number | null; elevation_deg: number | null; error: string }[];
  recording: { state: string; cause: string; stored_bytes: number; quota_bytes: number };
  calibrations: { time: string; radio: string; error_ppm: number }[];
  stages: { stage: string; cores: number }[];
}
interface SpectrumRow {
  channel: string;
  time: string;
  low_hz: number;
  high_hz: number;
  levels_db: string;
}
interface News {
  last_serial: number;
  live_channels: string[];
  spectrum: SpectrumRow[];
  locations: Located[];
  bursts: Burst[];
}

interface Plan {
  last_known: Point;
  datums: Point[];
  pattern: string;
  notes: string[];
  contour_heights_ft: number[];
  total_error_nm: number;
  initial_error_nm: number;
  drift_error_nm: number;
  unit_error_nm: number;
  divergence_nm: number;
  effort_nm2: number;
  relative_effort: number;
  search_factor: number;
  optimal_area_nm2: number;
  area_nm2: number;
  radius_nm: number;
  coverage: number;
  probability_of_detection: number;
  units: {
    call_sign?: string;
    speed_kt: number;
    hours: number;
    sweep_width_nm: number;
    spacing_nm: number;
  }[];
  areas: PlanArea[];
  inputs?: Values;
  working?: {
    line: string;
    name: string;
    formula: string;
    unit: string;
    values: (number | Point | string)[];
  }[];
}
interface PlanArea {
  name: string;
  corners: Point[];
  routes: PlanRoute[];
}
/** What is optional is absent from a plan that the first release stored. */
interface PlanRoute {
  unit: number;
  length_nm: number;
  hours: number;
  points: Point[];
  name?: string;
  call_sign?: string;
  corners?: Point[];
  coverage?: number;
}
interface LogEntry {
  id: number;
  time: string;
  who: string;
  event: string;
  text: string;
  fields: Values | null;
  old_fields: Values | null;
}
interface Item {
  id: number;
  kind: string;
  fields: Values;
  version: string;
  result: Plan | null;
  assigned: {
    name: string;
    pattern: string;
    corners: Point[];
    start: Point | null;
    out_of_date: boolean;
  } | null;
}
interface CaseHead {
  id: number;
  number: string;
  name: string;
  fields: Values;
  opened: string;
  opened_by: string;
  closed: string | null;
  closed_by: string | null;
}
interface Case extends CaseHead {
  version: string;
  shared_with: { id: number; number: string }[];
  items: Item[];
  log: LogEntry[];
  alerts: Alert[];
}

interface Quality {
  requirements: {
    station: string;
    item: string;
    required_percent: number;
    measured_percent: number | null;
    cases: number;
    verdict: string;
    source: string;
  }[];
  rows: ({ day: string; link: string; channel: string | null; hex_id: string | null } & Record<
    "expected" | "valid" | "complete",
    number
  > &
    Record<
      | "cn0_median_dbhz"
      | "located_percent"
      | "error_median_km"
      | "error_95_km"
      | "held_percent"
      | "delay_median_s"
      | "outage_s",
      number | null
    >)[];
  outages: { channel: string; kind: "down" | "silent"; from: string; seconds: number }[];
  positions: { time: string; error_km: number; radius_km: number }[];
  levels: { channel: string; cn0_dbhz: [time: string, value: number][] }[];
}

declare const Chart: typeof import("chart.js").Chart;
