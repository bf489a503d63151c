import { ruleCases } from '../../support/rule-cases.js'

ruleCases('alpha', { good: ['Quay'], bad: ['', 'Quay 4', 'café', 'Quay\n'] })
ruleCases('alphaspace', { good: ['North Quay', ' '], bad: ['', 'Quay 4', 'North\tQuay'] })
ruleCases('alphanum', { good: ['Quay4'], bad: ['', 'Quay 4', 'Quay_4', '٤'] })
ruleCases('alphanumspace', { good: ['Quay 4'], bad: ['', 'Quay-4', 'Kaī 4'] })
ruleCases('alphaunicode', { good: ['Ærø', '港', '𐐷'], bad: ['', 'Ærø4', 'e\u0301', '🙂'] })
ruleCases('alphanumunicode', { good: ['Ærø4', '٤½'], bad: ['', 'Ærø 4', '4.5'] })
ruleCases('ascii', { good: ['', 'tab\tand\x7F'], bad: ['£5'] })
ruleCases('printascii', { good: ['', 'a ~ z'], bad: ['tab\t', '\x7F', '£5'] })
ruleCases('multibyte', { good: ['', '£5', '🙂'], bad: ['$5'] })
ruleCases('lowercase', { good: ['ærø 4', '42'], bad: ['', 'Ærø', 'İ'] })
ruleCases('uppercase', { good: ['ÆRØ 4', '42', 'STRAßE'], bad: ['', 'ÆRø', 'ᾳ'] })
