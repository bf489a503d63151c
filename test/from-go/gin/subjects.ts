// A good request for each struct in structs.go. requests.ts derives the others from it.

export interface Subject {
  readonly struct: string
  readonly as: 'json' | 'query' | 'form' | 'multipart' | 'mixed'
  /** Outside JSON, an array is a repeated name, `@a.png` a file, `:name` in the path and `^name` a header. */
  readonly good: Record<string, unknown>
  /** Further requests: the fields that differ from `good`, with `undefined` for one that is left out. */
  readonly also?: Record<string, unknown>[]
  /** Whole bodies, sent as they stand. */
  readonly bodies?: string[]
  /** Nothing is derived, as its fields are like others or the good request already differs. */
  readonly isBrief?: boolean
}

const NOON = '2024-05-06T12:00:00Z'
const stop = (town) => ({ town, platform: 2 })
const _ = undefined

/** Each way to give these fields these values. */
const crossed = (choices: Record<string, unknown[]>) =>
  Object.entries(choices).reduce(
    (sofar, [name, values]) => sofar.flatMap((fields) => values.map((value) => ({ ...fields, [name]: value }))),
    [{}],
  )

const each = (name: string, ...values: unknown[]) => crossed({ [name]: values })

const enrolment = {
  name: 'Ida Berg',
  mail: 'ida@example.com',
  level: 'expert',
  years: 3,
  news: true,
  days: ['mon', 'thu'],
}

export const SUBJECTS: Subject[] = [
  {
    struct: 'Meter',
    as: 'json',
    good: { label: 'cellar', live: true, count: 7, trim: -3, phase: 3, total: 9, drift: 0.5, reading: 12.25 },
    also: [
      ...each('trim', 127, 128, -128, -129),
      ...each('altitude', 32767, 32768, -32769),
      ...each('offset', 2 ** 31 - 1, 2 ** 31),
      ...each('cycles', 5, -1),
      ...each('phase', 255, 256),
      ...each('port', 65535, 65536),
      ...each('serial', 2 ** 32 - 1, 2 ** 32),
      ...each('pulses', 2 ** 53 - 1, 2 ** 60, -1),
      ...each('flag', 65, 'A'),
      ...each('unit', 937, 'Ω'),
      ...each('drift', 0.1, 3.14159265358979, 1e39),
      ...each('label', '<a href="x">&</a>', '😀', '\ud83d'),
      ...each('count', 'raw:2.0', 'raw:9007199254740993'),
      { unknown: 1 },
    ],
    bodies: [
      '',
      ' ',
      'null',
      '[]',
      '7',
      '{',
      '{"count":1,}',
      '{"count":1} x',
      '{"count":1}\n',
      '\ufeff{}',
      '{"count":1,"COUNT":2}',
      '{"COUNT":2,"count":1}',
      '{"count":1,"count":null}',
      '{"count":1e2}',
      '{"reading":1e999}',
    ],
  },
  {
    struct: 'BikePatch',
    as: 'json',
    good: { name: 'Rusty', gears: 3, locked: true, weight: 11.5, floor: 1, serviced: NOON, extras: ['bell'] },
  },
  {
    struct: 'Pantry',
    as: 'json',
    good: {
      jars: ['jam', 'honey'],
      weights: [250],
      shelves: [[1], [2, 3]],
      corner: [0.5, 1.5],
      gaps: [1, null],
      stock: { rice: 2 },
      by_year: { 2021: 'plum' },
      recipes: { soup: ['leek'] },
      notes: { dry: true },
    },
    also: [...each('corner', [1]), ...each('by_year', { '-1': 'a' }, { '007': 'a' }, { soon: 'a' })],
  },
  {
    struct: 'Backup',
    as: 'json',
    good: { started: NOON, ended: NOON, timeout: 6e10, digest: 'AQID', manifest: { v: 1 }, extra: [1] },
    also: [
      ...each('timeout', '1m', 36e11, 36e11 + 1, 1500),
      ...each('digest', 'AQ==', 'AQ', '-_8=', 'AQID\nAQID', [1, 2]),
    ],
  },
  {
    struct: 'Ledger',
    as: 'json',
    good: { id: '41', page: '2', rate: '0.5', closed: 'true', parent: '40' },
    also: [
      ...each('id', '0', '-1', '9223372036854775807', '9223372036854775808', '041', '+41', 'null'),
      ...each('page', '0', '1.5'),
      ...each('rate', '1e3', '.5'),
      ...each('closed', 'false', '1', true),
      ...each('parent', '0', '-1', '18446744073709551615', 'null'),
    ],
  },
  {
    struct: 'Postcard',
    as: 'json',
    good: {
      text: 'Hi',
      stamps: 2,
      airmail: true,
      to: ['Ida'],
      marks: { oslo: 'red' },
      sent: NOON,
      size: { width: 15 },
    },
  },
  {
    struct: 'Coffee',
    as: 'json',
    good: { roast: 'dark', second: 'light', wish: 'dark', grind: 2, usual: 1, origins: ['Peru'] },
    also: [...each('wish', 'burnt'), ...each('usual', 9), ...each('grind', 3, 4), ...each('origins', ['a', 'b', 'c'])],
  },
  {
    struct: 'Tenant',
    as: 'json',
    good: { nickname: { String: 'Bo', Valid: true }, floor: { Int64: 3, Valid: true } },
    also: [
      ...each('pets', { Bool: true, Valid: true }, true),
      ...each('rent', { Float64: 9.5, Valid: true }, 9.5),
      ...each('left', { Time: NOON, Valid: true }, { valid: false }, NOON),
    ],
  },
  {
    struct: 'Sketch',
    as: 'json',
    good: { Title: 'Owl', PageURL: '/owl', Layers: 2, author: 'no address' },
    also: [
      { Secret: 'x' },
      { '-': 'x' },
      { scratch: 'x' },
      { PageURL: _, pageUrl: '/a' },
      { PageURL: _, page_url: '/a' },
    ],
  },
  {
    struct: 'Book',
    as: 'json',
    good: { id: 4, title: 'Tides', room: 'attic', note: 'worn' },
    also: [{ Record: { id: 9 } }],
  },
  {
    struct: 'Copy',
    as: 'json',
    good: { reader: 'Ida', days: 14, shelf: { room: 'attic' }, barcode: 'B7' },
    also: [{ reader: _, days: _ }, { room: 'hall' }],
  },
  {
    struct: 'Journey',
    as: 'json',
    good: {
      from: stop('Ghent'),
      to: { town: 'Lille' },
      change: { town: 'Mons' },
      via: [{ town: 'Ath' }],
      avoid: [{ town: 'Spa' }],
      seat: { coach: 'B', window: true },
      luggage: { width: 40 },
    },
  },
  { struct: 'Thread', as: 'json', good: { text: 'Why?', replies: [{ text: 'Because', replies: [] }] } },
  { struct: 'Timetable', as: 'json', good: { stops: { items: [{ town: 'Ath' }], first: { town: 'Spa' } } } },
  { struct: 'Delays', as: 'json', good: { minutes: { items: [5], first: 5 } }, isBrief: true },
  {
    struct: 'Member',
    as: 'json',
    good: {
      email: 'ida@example.com',
      handle: 'ida7',
      site: 'https://example.com',
      age: 30,
      agreed: true,
      fee: 9.5,
      pin: '1234',
      repeat: '1234',
      old_pin: '4321',
    },
    also: [...crossed({ pin: [_, ''], repeat: [_, ''], old_pin: [_, '1'] }), ...each('age', 15, 16, 120, 121)],
  },
  {
    struct: 'Stay',
    as: 'json',
    good: { arrive: NOON, leave: '2024-05-09T10:00:00Z', beds: 3, guests: 2, low: 50, high: 90 },
    also: [
      ...crossed({ low: [_, 0, 5], high: [_, 0, 5] }),
      ...crossed({ beds: [_, 0], guests: [_, 0] }),
      { arrive: _, leave: _ },
    ],
  },
  {
    struct: 'Parcel',
    as: 'json',
    good: {
      mode: 'home',
      street: 'Quay 1',
      cover: 'full',
      worth: 80,
      contents: ['vase'],
      customs: 'gift',
      phone: '555',
    },
    also: [
      ...crossed({ mode: [_, 'shop'], street: [_], locker: [_, 0, 4] }),
      ...crossed({ cover: [_, 'full'], worth: [_, 0], contents: [_, null, []], customs: [_, 'gift'] }),
      ...crossed({ phone: [_, '', '555'], mail: [_, '', 'x', 'ida@example.com'] }),
    ],
  },
  {
    struct: 'Discount',
    as: 'json',
    good: { percent: 10, cap: 5, reason: 'spring' },
    also: [
      ...crossed({ percent: [0, 10], cap: [_], amount: [_, 0, 3], codes: [_, [], ['A']] }),
      ...crossed({ percent: [_, 10], cap: [_, null, 0, 5], reason: [_, 'spring'] }),
    ],
  },
  {
    struct: 'Quiz',
    as: 'json',
    good: {
      questions: ['Who?'],
      points: [1, 2],
      hints: ['Think'],
      grid: [['a', 'b']],
      scores: { ida: 3 },
      venues: { final: { town: 'Ath' } },
    },
    also: [{ scores: { i: 3 } }, { venues: { a: stop('A'), b: stop('B'), c: stop('C') } }],
  },
  {
    struct: 'PlantSearch',
    as: 'query',
    good: {
      page: 2,
      limit: 50,
      q: 'wild thyme',
      sort: 'height',
      family: 'mint',
      hardy: true,
      height: 0.3,
      zone: 5,
      edible: true,
      colour: 'lilac',
      tag: ['herb', 'low'],
      bed: [1, 2],
      'month[]': [5, 6],
    },
    also: [
      { unknown: 1 },
      { tag: _, 'tag[]': ['herb'] },
      { bed: _, 'bed[0]': 1 },
      { 'month[]': _, month: [5] },
      { q: _, Text: 'thyme' },
      { 'page[size]': 5 },
    ],
  },
  {
    struct: 'PageSearch',
    as: 'query',
    good: { min: 1, max: 9, after: 'k7', back: true },
    also: [
      { after: _, back: _ },
      { min: _, max: _ },
      { min: _, max: _, Lines: '{"Min":2,"Max":3}' },
      { min: _, max: _, 'Lines[min]': 2, 'Lines[max]': 3 },
    ],
  },
  {
    struct: 'LogSearch',
    as: 'query',
    good: { level: 2, Host: 'db1', UnitName: 'cron' },
    also: [
      { UnitName: _, unit_name: 'cron' },
      { Internal: 'x' },
      { labels: '{"env":"test"}' },
      { 'labels[env]': 'test' },
      { utm_source: 'mail' },
    ],
  },
  {
    struct: 'TideSearch',
    as: 'query',
    good: { at: NOON, day: '2024-05-06', until: '07/05/2024 18:30', since: 1714996800, step: '1h30m' },
    also: [
      ...each('day', '2024-5-6', '2024-02-30', NOON),
      ...each('until', '7/5/2024 18:30', '07/05/2024 8:30'),
      ...each('step', '0', '90', '1.5h', '-5s', '1d', '250us'),
    ],
  },
  { struct: 'PageSearch', as: 'form', good: { min: 1, max: 9, after: 'k7' }, also: [{ max: 0 }], isBrief: true },
  { struct: 'Enrolment', as: 'form', good: enrolment, bodies: [''] },
  { struct: 'Enrolment', as: 'multipart', good: enrolment, also: [{ name: '@cv.txt' }, { extra: '@cv.txt' }] },
  {
    struct: 'Entry',
    as: 'multipart',
    good: { caption: 'Heron', year: 2023, photo: '@heron.jpg', proofs: ['@raw.dng'] },
    also: [...each('photo', '@', '@shots/heron.jpg', '@héron.jpg'), ...each('proofs', '@', ['@a', '@b', '@c'])],
  },
  {
    struct: 'Login',
    as: 'json',
    good: { user: 'ida', remember_me: true },
    also: [{ remember_me: _, remember: true }],
    isBrief: true,
  },
  {
    struct: 'Login',
    as: 'form',
    good: { user: 'ida', remember: true },
    also: [{ remember: _, remember_me: true }],
    isBrief: true,
  },
  {
    struct: 'Rename',
    as: 'mixed',
    good: { ':fleet': 3, ':boat': 'tern2', '^X-Token': 'abc', '^x-attempt': 2, name: 'Tern', berths: 4 },
    also: [{ fleet: 9 }, { '^X-Token': _, Token: 'abc' }, { '^Berths': 9, berths: _ }],
    bodies: ['', 'null'],
  },
]
