import t from 'tap'
import { dto, goStruct } from '../../src/index.js'
import { poster, route } from '../support/server.js'
import { typeCases } from '../support/type-cases.js'

typeCases(
  { type: 'civil.Date' },
  {
    both: ['2024-02-29', '0001-01-01', '9999-12-31'].map((day) => [day, day]),
    bad: ['2023-02-29', '2024-13-01', '2024-2-29', '0000-01-01', '2024-02-29T00:00:00Z', '', 20240229],
    texts: [['2024-02-29', '2024-02-29']],
    badTexts: ['29-02-2024'],
    writes: [
      [new Date('2024-02-29T00:00:00Z'), '2024-02-29'],
      [new Date(2024, 1, 29), '2024-02-29'],
    ],
    unwritable: [new Date('2024-02-29T12:01:00Z'), new Date(NaN), new Date('+010000-01-01T00:00:00Z'), 'today', 0],
    schema: { type: 'string', format: 'date' },
  },
)

const CLOCK = '([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\\.[0-9]{1,9})?)?'

typeCases(
  { type: 'civil.Time' },
  {
    both: ['00:00:00', '23:59:59', '18:30:10.000001'].map((time) => [time, time]),
    reads: [
      ['18:30', '18:30:00'],
      ['18:30:10.000', '18:30:10'],
      ['18:30:00.50', '18:30:00.5'],
    ],
    bad: ['24:00', '9:00', '18:60', '18:30:60', '18:30:00Z', '18:30.5', '18:30\n', '', 1830],
    texts: [['18:30', '18:30:00']],
    badTexts: ['6pm'],
    writes: [['18:30', '18:30:00']],
    unwritable: [new Date(0), '18:30:00+01'],
    schema: { type: 'string', pattern: `^${CLOCK}$` },
  },
)

typeCases(
  { type: 'civil.DateTime' },
  {
    both: [['2031-03-09T18:30:15', '2031-03-09T18:30:15']],
    bad: ['2031-03-09', '2031-02-30T18:30', '2031-03-09T18:30:00Z', '2031-03-09T18:30+01:00', '2031-03-09 18:30', 0],
    texts: [['2031-03-09T18:30', '2031-03-09T18:30:00']],
    badTexts: ['2031-03-09T24:00'],
    writes: [['2031-03-09 18:30:00.123456', '2031-03-09T18:30:00.123456']],
    unwritable: [new Date(0), '2031-03-09 18:30:00+00'],
    schema: { type: 'string', pattern: `^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])T${CLOCK}$` },
  },
)

const fields = { day: { type: 'civil.Date' }, time: { type: 'civil.Time' }, at: { type: 'civil.DateTime' } } as const

t.test('a 400 shows a good value', async (t) => {
  const response = await (await poster(fields))({ day: 'x', time: 'x', at: 'x' })
  t.strictSame(
    response.json().errors.map(({ message }) => message.split('such as ')[1]),
    ['2030-01-31', '09:30:00', '2030-01-31T09:30:00'],
  )
})

t.test('a goStruct fills in zeros that can be sent', async (t) => {
  const Row = goStruct(fields)
  const send = await route({ body: Row, response: { 200: Row } }, { answer: (body) => body })
  t.strictSame((await send({ payload: {} })).json(), { day: '0001-01-01', time: '00:00:00', at: '0001-01-01T00:00:00' })
})

t.test('XML', async (t) => {
  const send = await route({ body: dto('Row', fields), consumes: ['application/xml'] })
  const payload = '<Row><day>2031-03-09</day><time>18:30</time><at>2031-03-09T18:30</at></Row>'
  const { seen } = await send({ headers: { 'content-type': 'application/xml' }, payload })
  t.strictSame(seen, { day: '2031-03-09', time: '18:30:00', at: '2031-03-09T18:30:00' })
})
