import { ruleCases } from '../../support/rule-cases.js'

const uuid = (version, variant = 'b') => `5d1f0c7e-92ab-${version}c44-${variant}e0d-7a31c8f2e6b9`

for (const name of ['uuid', 'uuid_rfc4122']) {
  ruleCases(name, {
    good: [uuid(7), uuid(0, 0).toUpperCase()],
    bad: ['', uuid('g'), `{${uuid(4)}}`, uuid(4).replaceAll('-', '')],
  })
}
for (const version of [3, 4, 5]) {
  ruleCases(`uuid${version}`, { good: [uuid(version)], bad: ['', uuid(1), uuid(version).toUpperCase()] })
  ruleCases(`uuid${version}_rfc4122`, { good: [uuid(version), uuid(version).toUpperCase()], bad: ['', uuid(1)] })
}
ruleCases('uuid3', { good: [uuid(3, 0)] })
ruleCases('uuid4', { bad: [uuid(4, 0)] })
ruleCases('ulid', {
  good: ['01J9ZQ4M7XKD2R8T5VWB3NC6YH', '01j9zq4m7xkd2r8t5vwb3nc6yh'],
  bad: ['', '01J9', '01J9ZQ4M7XKD2R8T5VWB3NC6YU'],
})
ruleCases('e164', {
  good: ['+442079460000', '442079460000'],
  bad: ['', '+0442079460', '+44 2079460000', '+4420794', '+4420794600001234'],
})
ruleCases('ssn', { good: ['987-65-4320', '987 65-4320'], bad: ['', '987654320', '987-00-4320', '987-65-0000'] })
ruleCases('ein', { good: ['98-7654321'], bad: ['', '987654321', '98-765432'] })
ruleCases('bic', { good: ['ABNANL2A', '1BNANL2AXXX'], bad: ['', 'abnanl2a', 'ABNAN12A', 'ABNANL2AX'] })
ruleCases('bic_iso_9362_2014', { good: ['ABNANL2A', 'abnanl2axxx'], bad: ['', '1BNANL2A', 'ABNANL2AXX'] })
