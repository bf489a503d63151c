import { ruleCases } from '../../support/rule-cases.js'

ruleCases('datetime=2006-01-02', {
  good: ['2028-02-29', '2000-02-29', '0000-02-29'],
  bad: ['', '2027-02-29', '1900-02-29', '2027-04-31', '2027-13-01', '2027-01-00', '2027-1-5', '2027-01-05 '],
})
ruleCases('datetime=2006-01-02T15:04:05Z07:00', {
  good: ['2027-01-05T23:59:59Z', '2027-01-05T7:00:00.123456789012-03:30'],
  bad: [
    ...['2027-01-05T24:00:00Z', '2027-01-05T23:59:60Z'],
    ...['2027-01-05T07:00:00', '2027-01-05T07:00:00+0330', '2027-01-05T07:00:00+25:00'],
  ],
})
ruleCases('datetime=Mon Jan _2 15:04 MST', {
  good: ['Tue Jan  5 07:00 CEST', 'fri DEC 31 07:00 GMT+3', 'Tue Jan 5 07:00 -03'],
  bad: ['Tues Jan 5 07:00 UTC', 'Tue Jan 5 07:00 utc', 'Tue Jan 5 07:00 ABCD', 'Tue Jan5 07:00 UTC'],
})
ruleCases('datetime=Monday0x2C January 2 06', {
  good: ['Tuesday, February 29 28'],
  bad: ['Tuesday, February 29 27', 'Tue, May 1 27'],
})
ruleCases('datetime=3:04PM', { good: ['7:05AM', '12:00PM'], bad: ['13:00PM', '7:5AM', '7:05am'] })
ruleCases('datetime=05.000 -0700', {
  good: ['09.250 +0100', '09,250 -0000'],
  bad: ['09 +0100', '09.25 +0100', '09.250 Z'],
})
ruleCases('datetime=2006-002 1', {
  good: ['2028-366 12', '2027-060 3'],
  bad: ['2027-366 12', '2028-060 3', '2027-000 1'],
})
ruleCases('timezone', {
  good: ['UTC', 'Asia/Kolkata', 'Asia/Calcutta', 'Etc/GMT+5', 'America/Argentina/Salta'],
  bad: ['', 'Local', 'asia/kolkata', 'Asia', 'PST', '+01:00', 'constructor'],
})
ruleCases('cron', {
  good: ['30 4 * * MON-FRI', '0 */10 9-17 ? * 2#1 2030', '@hourly', '@every 1h30m', '@every 5ms'],
  bad: ['', '* * * *', '* * * * * * * *', ' * * * * *', '* * L * *', '@often', '@every ', '@every 5', '@every 1d'],
})
