import { ruleCases } from '../../support/rule-cases.js'

ruleCases('number', { good: ['0', '007'], bad: ['', '-7', '7.0', '7\n', '٧'] })
ruleCases('number', { type: 'float64', good: [-7.5] })
ruleCases('numeric', { good: ['-7', '+0.25'], bad: ['', '.5', '5.', '1e3', '1,5'] })
ruleCases('numeric', { type: 'int', good: [-7] })
ruleCases('hexadecimal', { good: ['c0FFee', '0Xc0'], bad: ['', '0x', '#c0', 'c0g'] })
ruleCases('boolean', { good: ['1', 'f', 'True', 'FALSE'], bad: ['', 'yes', 'tRUE', '2'] })
ruleCases('boolean', { type: 'bool', good: [true, false] })
ruleCases('latitude', { good: ['-33.86', '+90.00', '0'], bad: ['', '90.01', '05', '5.', '1e1'] })
ruleCases('latitude', { type: 'float64', good: [-90, 1e-9], bad: [90.001] })
ruleCases('longitude', { good: ['151.2', '-180.0', '99'], bad: ['', '180.1', '181', '007'] })
ruleCases('longitude', { type: 'int', good: [180], bad: [-181] })
