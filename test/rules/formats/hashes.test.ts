import { ruleCases } from '../../support/rule-cases.js'

const namesByLength = {
  32: ['md4', 'md5', 'ripemd128', 'tiger128'],
  40: ['ripemd160', 'tiger160'],
  48: ['tiger192'],
  64: ['sha256'],
  96: ['sha384'],
  128: ['sha512'],
}

for (const [length, names] of Object.entries(namesByLength)) {
  const digest = '9f'.repeat(Number(length) / 2)
  const bad = ['', digest.slice(1), `${digest}0`, digest.toUpperCase(), digest.replace('f', 'g')]
  for (const name of names) ruleCases(name, { good: [digest], bad })
}
