import { ruleCases } from '../../support/rule-cases.js'

ruleCases('contains=a.b', { good: ['a.b', 'xa.by'], bad: ['', 'axb', 'A.B'] })
ruleCases('containsany=^a-c]🙂', { good: ['x^', '-', ']', '🙂'], bad: ['', 'b', '🙃'] })
ruleCases('containsrune=🙂x', { good: ['a🙂'], bad: ['', 'x', '🙃'] })
ruleCases('startswith=sk_', { good: ['sk_', 'sk_1'], bad: ['', ' sk_1', 'SK_1'] })
ruleCases('endswith=.csv', { good: ['a.csv'], bad: ['', 'a.csv\n', 'axcsv'] })
ruleCases('excludes=--', { good: ['', 'a-b'], bad: ['a--b'] })
ruleCases('excludesall=;0x2C0x7C', { good: ['', '0x2C'], bad: ['a;b', 'a,b', 'a|b'] })
ruleCases('excludesrune=€', { good: ['', '$5'], bad: ['5€'] })
ruleCases('startsnotwith=$', { good: ['', '5$'], bad: ['$5'] })
ruleCases('endsnotwith=?', { good: ['', '?a'], bad: ['a?'] })
ruleCases('excludes=x', { type: '*string', good: [null], bad: ['x'] })
